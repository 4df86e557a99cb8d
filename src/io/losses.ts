// What each format cannot hold.
import type { Attribute } from '../mesh/attributes.js';
import { type MeshData, withoutUnusedVertices } from '../mesh/data.js';
import { distinctLabels } from './cells/elements.js';
import { isMark } from './medit/medit.js';
import type { MeshFormat } from './mesh-formats.js';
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
  | 'unused vertices';

const FIELDS: Part[] = ['vertex fields', 'cell fields', 'line fields'];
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

/** A phrase for each part of a mesh that is lost or changed in this format. */
export function losses(format: MeshFormat, data: MeshData, { binary }: WriteOptions = {}): string[] {
  const listed = (names: Iterable<string>) => {
    const distinct = [...new Set(names)];
    return distinct.slice(0, 6).map(shown).join(', ') + (distinct.length > 6 ? ', …' : '');
  };
  const fields = (list: Attribute[]) =>
    listed(list.filter((field) => format !== 'medit' || !isMark(field)).map(({ name }) => name));
  const isBinaryStl = format === 'stl' && binary;
  const lacks = new Set(LACKS[format]);
  if (isBinaryStl || (format === 'ply' && binary)) lacks.add('regions').add('region names').add('cell fields');
  const describe: Record<Part, () => string | number | boolean> = {
    lines: () => data.lineTags.length,
    regions: () => data.regions.some(Boolean) && distinctLabels(data.regions).length,
    'tag names': () => listed(data.tagNames.values()),
    'region names': () => listed(data.regionNames.values()),
    [NUMBERS]: () => (lacks.has('lines') ? 0 : data.tagNames.size) + (lacks.has('regions') ? 0 : data.regionNames.size),
    'vertex fields': () => fields(data.vertexAttributes),
    'cell fields': () => fields(data.cellAttributes),
    'line fields': () => fields(data.lineAttributes),
    'field names': () => fields([...data.vertexAttributes, ...data.cellAttributes]),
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
