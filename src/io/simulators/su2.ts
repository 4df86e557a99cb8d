import { InputError } from '../../errors.js';
import { flattened, type MeshData } from '../../mesh/data.js';
import { elementBlocks } from '../cells/elements.js';
import { solverSets } from '../cells/groups.js';
import type { WriteOptions } from '../options.js';
import { Output } from '../scan/output.js';
import { VTK_TYPES } from '../vtk/grid.js';

/** Writes a planar mesh for SU2, with a marker for each tag name. */
export function writeSu2(given: MeshData, { sink }: WriteOptions = {}): Uint8Array {
  const data = flattened(given);
  if (data.dimension === 3) throw new InputError('SU2 takes planar meshes or volumes, and this is a surface in space');
  const out = new Output({ sink });
  const element = (vertices: Int32Array, width: number, row: number) => {
    out.value('i32', VTK_TYPES[width]);
    out.row('i32', vertices, width, row);
    out.endRow();
  };
  out.line(`NDIME= 2\nNELEM= ${data.regions.length}`);
  for (const { width, vertices, count } of elementBlocks(data).slice(1))
    for (let i = 0; i < count; i++) element(vertices, width, i);
  out.line(`NPOIN= ${data.coords.length / 2}`);
  out.table('f64', data.coords, 2);
  const markers = solverSets(data.lineTags, data.tagNames, 'tag');
  out.line(`NMARK= ${markers.length}`);
  for (const { name, rows } of markers) {
    out.line(`MARKER_TAG= ${name}\nMARKER_ELEMS= ${rows.length}`);
    for (const line of rows) element(data.lines, 2, line);
  }
  return out.bytes();
}
