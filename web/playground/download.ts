import { type MeshFormat, withExtension, writeMesh } from '../../src/io/mesh-formats.js';
import { element } from '../viewer/dom.js';
import type { Outcome } from './jobs.js';

/** By label: the extension, and the format where that does not tell. */
export const DOWNLOADS: Record<string, [string, MeshFormat?]> = {
  'VTK .vtu': ['.vtu'],
  'VTK legacy': ['.vtk'],
  'Gmsh 4.1': ['.msh'],
  'Gmsh 2.2': ['.msh', 'gmsh22'],
  'Medit .mesh': ['.mesh'],
  'Medit .meshb': ['.meshb'],
  FreeFEM: ['.msh', 'freefem'],
  'Triangle, TetGen': ['.node'],
  STL: ['.stl'],
  OBJ: ['.obj'],
  OFF: ['.off'],
  PLY: ['.ply'],
  Abaqus: ['.inp'],
  SU2: ['.su2'],
  GeoJSON: ['.geojson'],
  'SVG picture': ['.svg'],
  'Viewer page': ['.html'],
};

async function filesOf(
  name: string,
  { title, mesh, traces, marks, colourBy }: Outcome,
  format?: MeshFormat,
): Promise<Map<string, Uint8Array>> {
  if (!/\.(svg|html)$/.test(name)) return writeMesh(name, mesh, { format });
  if (name.endsWith('.svg')) return new Map([[name, (await import('../../src/view/svg.js')).writeSvg(mesh)]]);
  const { pageWithViewer } = await import('../../src/view/page.js');
  const viewer = await (await fetch('viewer.js')).text();
  return new Map([[name, pageWithViewer({ title, frames: [{ time: 0, mesh }], traces, marks, colourBy }, viewer)]]);
}

export async function download(outcome: Outcome, label: string): Promise<void> {
  const [extension, format] = DOWNLOADS[label];
  for (const [name, bytes] of await filesOf(withExtension(outcome.title, `-meshed${extension}`), outcome, format)) {
    const href = URL.createObjectURL(new Blob([bytes as BlobPart]));
    element('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
