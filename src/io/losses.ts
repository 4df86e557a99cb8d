// What each format cannot hold.

import { type Attribute, isMark, kindOf, REFERENCE, vertexMark } from '../mesh/attributes.js';
import { straightened, withoutCentres } from '../mesh/curved/nodes.js';
import type { MeshData } from '../mesh/data.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import {
  distinctLabels,
  elementBlocks,
  elementGroups,
  pointElements,
  withoutLabelsOfVertices,
} from './cells/elements.js';
import { solverName } from './cells/groups.js';
import { CURVED_FORMATS, type MeshFormat, SURFACE_FORMATS } from './mesh-formats.js';
import type { WriteOptions } from './options.js';
import { gmshName, oneLine, oneWord, someOf } from './scan/text.js';
import { abaqusNumber } from './simulators/abaqus.js';
import { isLook } from './surfaces/obj-looks.js';

const NUMBERS = 'numbers of named tags and regions';
const FIELDS = ['vertex fields', 'cell fields', 'line fields', 'volume fields'] as const;
const LINES = ['lines', 'tag names', 'line fields'] as const;
const POINTS = ['tagged points', 'references of vertices'] as const;

type Part =
  | (typeof FIELDS | typeof LINES | typeof POINTS)[number]
  | typeof NUMBERS
  | 'regions'
  | 'region names'
  | 'point names'
  | 'field names'
  | 'kinds of fields'
  | 'quads'
  | 'volume regions'
  | 'shapes of cells'
  | 'unused vertices';

const LACKS: Record<MeshFormat, Part[]> = {
  gmsh: [],
  gmsh22: [],
  vtu: [],
  vtk: [],
  medit: [...FIELDS],
  freefem: [...FIELDS, 'quads', 'unused vertices'],
  triangle: ['line fields', 'field names', 'quads'],
  stl: [...LINES, ...FIELDS, ...POINTS, NUMBERS, 'quads', 'unused vertices'],
  obj: [...LINES, ...FIELDS, ...POINTS, NUMBERS],
  off: [...LINES, ...FIELDS, ...POINTS, 'regions', 'region names'],
  ply: [...LINES, 'region names', 'point names', 'kinds of fields'],
  abaqus: [...FIELDS, ...POINTS, NUMBERS],
  su2: [...FIELDS, ...POINTS, NUMBERS, 'regions', 'region names'],
  geojson: ['vertex fields', 'references of vertices', 'unused vertices'],
  geopackage: ['vertex fields', 'references of vertices', 'unused vertices'],
};

/** In a volume, `regions` and `cell fields` are those of its tagged faces. */
const LACKS_IN_VOLUMES: Partial<Record<MeshFormat, Part[]>> = {
  freefem: [...LINES, ...FIELDS, 'quads', 'shapes of cells', 'unused vertices'],
  triangle: ['line fields', 'cell fields', 'field names', 'quads', 'shapes of cells'],
  abaqus: [...LINES, ...FIELDS, ...POINTS, NUMBERS],
  su2: [...LINES, ...FIELDS, ...POINTS, NUMBERS, 'volume regions'],
};

const commented = (name: string) => oneLine(name).trim();
const solverSpelling = (name: string) => solverName(name, 'tag');

/** How each format spells a name. */
const SPELLINGS: Partial<Record<MeshFormat, (name: string) => string>> = {
  gmsh: gmshName,
  gmsh22: gmshName,
  vtu: oneLine,
  medit: commented,
  freefem: commented,
  triangle: commented,
  stl: oneWord,
  obj: oneWord,
  ply: oneWord,
  abaqus: solverSpelling,
  su2: solverSpelling,
};

/** A phrase for each part of a mesh that is lost or changed in this format. */
export function losses(format: MeshFormat, data: MeshData, { binary }: WriteOptions = {}): string[] {
  const { volume, dimension } = data;
  if (data.midNodes && !CURVED_FORMATS.includes(format))
    return [
      'the nodes of the second order, so the cells are straight',
      ...losses(format, straightened(data), { binary }),
    ];
  if (volume && SURFACE_FORMATS.includes(format)) return lossesOfBoundary(format, data, binary);
  const isBinaryStl = format === 'stl' && binary;
  const lacks = new Set((volume && LACKS_IN_VOLUMES[format]) ?? LACKS[format]);
  if (isBinaryStl || (format === 'ply' && binary)) lacks.add('regions').add('region names').add('cell fields');
  if (format === 'abaqus' && dimension === 3) lacks.add('lines').add('tag names');
  const unmarked = (list: Attribute[], on: 'vertex' | 'edge' | 'cell') =>
    list.filter((field) => format !== 'medit' || !isMark(field, on));
  const fields = {
    'vertex fields': unmarked(withoutLabelsOfVertices(data), 'vertex'),
    'cell fields': unmarked(data.cellAttributes, 'cell').filter((field) => format !== 'obj' || !isLook(field, data)),
    'line fields': unmarked(data.lineAttributes, 'edge'),
    'volume fields': unmarked(volume?.attributes ?? [], 'cell'),
  };
  const held = FIELDS.flatMap((part) => (lacks.has(part) ? [] : fields[part]));
  const namesOf = (list: Attribute[]) => someOf(list.map(({ name }) => name));
  const points = pointElements(data);
  const names = [
    ...(lacks.has('tagged points') || lacks.has('point names') ? [] : points.names.values()),
    ...(lacks.has('tag names') ? [] : data.tagNames.values()),
    ...(lacks.has('region names') ? [] : data.regionNames.values()),
    ...(lacks.has('volume regions') ? [] : (volume?.regionNames.values() ?? [])),
  ];
  const describe = (part: Part): string | number | boolean | undefined => {
    if (part in fields) return namesOf(fields[part as keyof typeof fields]);
    if (part === 'lines') return data.lineTags.length;
    if (part === 'regions') return data.regions.some(Boolean) && distinctLabels(data.regions).length;
    if (part === 'tag names') return someOf(data.tagNames.values());
    if (part === 'region names') return someOf(data.regionNames.values());
    if (part === 'point names') return someOf(points.names.values());
    if (part === 'tagged points') {
      const which = someOf(points.names.values()) || points.block.count;
      return which && format === 'abaqus' ? `${which}, now node sets` : which;
    }
    if (part === 'references of vertices')
      return vertexMark(data.vertexAttributes, REFERENCE)?.values.filter(Boolean).length;
    if (part === NUMBERS) return names.length;
    if (part === 'field names') return namesOf(held);
    if (part === 'kinds of fields') return namesOf(held.filter((field) => !hasKindInPly(field, dimension)));
    if (part === 'quads') return data.quads.length > 0 && `${data.quads.length / 4}, each now two triangles`;
    if (part === 'unused vertices') return unusedVertices(data, lacks.has('lines'));
    if (!volume) return false;
    if (part === 'volume regions')
      return (
        someOf(volume.regionNames.values()) || (volume.regions.some(Boolean) && distinctLabels(volume.regions).length)
      );
    const others = volume.regions.length - volume.tetrahedra.length / 4;
    return others > 0 && `${others}, each now several tetrahedra`;
  };
  const found = [...lacks].flatMap((part) => {
    const what = describe(part);
    return what ? `${part} (${what})` : [];
  });
  const spell = SPELLINGS[format];
  const written = [...names, ...(lacks.has('field names') ? [] : held.map(({ name }) => name))];
  const respelt = someOf([
    ...written.filter((name) => spell && spell(name) !== name),
    ...(spell === solverSpelling ? clashes(data, names) : []),
  ]);
  if (respelt) found.push(`the spelling of names (${respelt})`);
  if (format === 'abaqus' && data.midNodes && withoutCentres(data) !== data)
    found.push('the nodes at the centres of four-sided faces and of hexahedra');
  if (format.startsWith('vt') && data.midNodes?.pyramids?.length)
    found.push("the nodes at the centres of pyramids' bases");
  if (data.crs && ['stl', 'obj', 'off', 'ply', 'abaqus', 'su2'].includes(format)) found.push('the coordinate system');
  if (isBinaryStl && data.coords.some((x) => Math.fround(x) !== x)) found.push('coordinates beyond 7 digits');
  if (format === 'abaqus' && data.coords.some((x) => Number(abaqusNumber(x)) !== x))
    found.push('coordinates beyond 20 characters');
  return found;
}

function lossesOfBoundary(format: MeshFormat, data: MeshData, binary?: boolean): string[] {
  const boundary = boundaryOf(data);
  const [before, after] = [data, boundary].map(inventoryOf);
  return [
    `volume cells (${data.volume?.regions.length}), of which only the boundary is written`,
    ...missingFrom(before, after).map((what) => `${what} inside the volume`),
    ...losses(format, boundary, { binary }),
  ];
}

/** Solvers ignore the case of names, and have one list of them for tags and regions. */
function clashes(data: MeshData, written: string[]): string[] {
  const all = [pointElements(data), ...elementGroups(data)].flatMap(({ names }) => [...new Set(names.values())]);
  const counts = new Map([
    ['nall', 1],
    ['eall', 1],
  ]);
  for (const name of all) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  return written.filter((name) => (counts.get(name.toLowerCase()) as number) > 1);
}

/** A PLY is read as a mesh in space, and its types tell only labels apart. */
function hasKindInPly(field: Attribute, dimension: number): boolean {
  const kind = kindOf(field, dimension);
  if (kind === 'label') return field.components === 1 && field.values.every((value) => value === (value | 0));
  return kind === kindOf({ ...field, kind: undefined }, 3);
}

function unusedVertices(data: MeshData, withoutLines: boolean): number {
  const isUsed = new Uint8Array(data.coords.length / data.dimension);
  for (const { vertices } of [...elementBlocks(data).slice(+withoutLines), pointElements(data).block])
    for (let i = 0; i < vertices.length; i++) isUsed[vertices[i]] = 1;
  return isUsed.reduce((unused, flag) => unused - flag, isUsed.length);
}

/** What a mesh has been given to carry, whatever the dimension of the elements that carry it. */
export type Inventory = Record<'tags or regions' | 'names' | 'fields or marks', Set<string | number>>;

export function inventoryOf(data: MeshData): Inventory {
  const { block, names, fields } = pointElements(data);
  const groups = [{ labels: block.labels, names, fields }, ...elementGroups(data)];
  const inventory: Inventory = { 'tags or regions': new Set(), names: new Set(), 'fields or marks': new Set() };
  for (const { labels, names: named, fields: own } of groups) {
    for (let i = 0; i < labels.length; i++) {
      if (i > 0 && labels[i] === labels[i - 1]) continue;
      if (named.has(labels[i])) inventory.names.add(named.get(labels[i]) as string);
      else if (labels[i] !== 0) inventory['tags or regions'].add(labels[i]);
    }
    for (const { name } of own) inventory['fields or marks'].add(name);
  }
  return inventory;
}

/** A phrase for each kind of thing that `after` lacks. */
export function missingFrom(before: Inventory, after: Inventory): string[] {
  return (Object.keys(before) as (keyof Inventory)[]).flatMap((kind) => {
    const gone = someOf([...before[kind]].filter((item) => !after[kind].has(item)));
    return gone ? `${kind} (${gone})` : [];
  });
}
