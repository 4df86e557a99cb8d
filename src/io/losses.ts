// What each format cannot hold.

import type { Attribute } from '../mesh/attributes.js';
import { type MeshData, withoutUnusedVertices } from '../mesh/data.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import { distinctLabels } from './cells/elements.js';
import { isMark } from './medit/medit.js';
import { type MeshFormat, SURFACE_FORMATS } from './mesh-formats.js';
import type { WriteOptions } from './options.js';
import { shown } from './scan/text.js';
import { abaqusNumber } from './simulators/abaqus.js';

type Part =
  | 'lines'
  | 'regions'
  | 'tag names'
  | 'region names'
  | 'numbers of named tags and regions'
  | 'vertex fields'
  | 'cell fields'
  | 'line fields'
  | 'field names'
  | 'quads'
  | 'volume fields'
  | 'volume regions'
  | 'shapes of cells'
  | 'unused vertices';

const FIELDS: Part[] = ['vertex fields', 'cell fields', 'line fields', 'volume fields'];
const LINES: Part[] = ['lines', 'tag names', 'line fields'];
const NUMBERS = 'numbers of named tags and regions';

const LACKS: Record<MeshFormat, Part[]> = {
  gmsh: [],
  gmsh22: [],
  vtu: [],
  vtk: [],
  medit: FIELDS,
  freefem: [...FIELDS, 'quads', 'unused vertices'],
  triangle: ['line fields', 'field names', 'quads'],
  stl: [...LINES, ...FIELDS, NUMBERS, 'quads', 'unused vertices'],
  obj: [...LINES, ...FIELDS, NUMBERS],
  off: [...LINES, ...FIELDS, 'regions', 'region names'],
  ply: [...LINES, 'region names'],
  abaqus: [...FIELDS, NUMBERS],
  su2: [...FIELDS, NUMBERS, 'regions', 'region names'],
  geojson: ['vertex fields', 'unused vertices'],
};

/** In a volume, `regions` and `cell fields` are those of its tagged faces. */
const LACKS_IN_VOLUMES: Partial<Record<MeshFormat, Part[]>> = {
  freefem: [...LINES, ...FIELDS, 'quads', 'shapes of cells', 'unused vertices'],
  triangle: ['line fields', 'cell fields', 'field names', 'quads', 'shapes of cells'],
  abaqus: [...LINES, ...FIELDS, NUMBERS],
  su2: [...LINES, ...FIELDS, NUMBERS, 'volume regions'],
};

/** A phrase for each part of a mesh that is lost or changed in this format. */
export function losses(format: MeshFormat, data: MeshData, { binary }: WriteOptions = {}): string[] {
  const { volume } = data;
  if (volume && SURFACE_FORMATS.includes(format))
    return [
      `volume cells (${volume.regions.length}), of which only the boundary is written`,
      ...losses(format, boundaryOf(data), { binary }),
    ];
  const listed = (names: Iterable<string>) => {
    const distinct = [...new Set(names)];
    return distinct.slice(0, 6).map(shown).join(', ') + (distinct.length > 6 ? ', …' : '');
  };
  const fields = (list: Attribute[]) =>
    listed(list.filter((field) => format !== 'medit' || !isMark(field)).map(({ name }) => name));
  const isBinaryStl = format === 'stl' && binary;
  const lacks = new Set((volume && LACKS_IN_VOLUMES[format]) ?? LACKS[format]);
  if (isBinaryStl || (format === 'ply' && binary)) lacks.add('regions').add('region names').add('cell fields');
  const describe: Record<Part, () => string | number | boolean> = {
    lines: () => data.lineTags.length,
    regions: () => data.regions.some(Boolean) && distinctLabels(data.regions).length,
    'tag names': () => listed(data.tagNames.values()),
    'region names': () => listed(data.regionNames.values()),
    [NUMBERS]: () =>
      (lacks.has('lines') ? 0 : data.tagNames.size) +
      (lacks.has('regions') ? 0 : data.regionNames.size) +
      (lacks.has('volume regions') ? 0 : (volume?.regionNames.size ?? 0)),
    'vertex fields': () => fields(data.vertexAttributes),
    'cell fields': () => fields(data.cellAttributes),
    'line fields': () => fields(data.lineAttributes),
    'field names': () => fields([...data.vertexAttributes, ...(volume?.attributes ?? data.cellAttributes)]),
    'volume fields': () => fields(volume?.attributes ?? []),
    'volume regions': () =>
      volume !== undefined &&
      (volume.regions.some(Boolean) || volume.regionNames.size > 0) &&
      distinctLabels(volume.regions).length,
    'shapes of cells': () => {
      const count = volume ? volume.regions.length - volume.tetrahedra.length / 4 : 0;
      return count > 0 && `${count}, each now several tetrahedra`;
    },
    quads: () => data.quads.length > 0 && `${data.quads.length / 4}, each now two triangles`,
    'unused vertices': () => (data.coords.length - withoutUnusedVertices(data).coords.length) / data.dimension,
  };
  const found = [...lacks].flatMap((part) => {
    const what = describe[part]();
    return what ? `${part} (${what})` : [];
  });
  if (isBinaryStl && data.coords.some((x) => Math.fround(x) !== x)) found.push('coordinates beyond 7 digits');
  if (format === 'abaqus' && data.coords.some((x) => Number(abaqusNumber(x)) !== x))
    found.push('coordinates beyond 20 characters');
  return found;
}
