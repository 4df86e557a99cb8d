import { addTo } from '../../lists.js';
import type { MeshData } from '../../mesh/data.js';
import { Collector } from '../cells/collector.js';
import { KINDS } from '../cells/kinds.js';
import { leaveOut, type ReadOptions } from '../options.js';
import { doubles } from '../scan/growing.js';
import { firstNotFinite } from '../scan/number-types.js';
import type { FileBytes } from '../scan/paged-file.js';
import { shown } from '../scan/text.js';
import { addCells, CRS_ARRAY, finishGrid, type VtkArray } from './grid.js';
import { type DataArray, VtuArrays } from './vtu-arrays.js';

/** Reads a .vtu: ASCII, base64 or appended, with or without zlib. Pieces are joined, but not welded. */
export function readVtu(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  const file: VtuArrays = new VtuArrays(bytes, options);
  const found = new Collector(options);
  const field = (array: DataArray, rows: number): VtkArray[] => {
    const { Name: name = 'field', NumberOfComponents } = array.attributes;
    const components = Number(NumberOfComponents || 1);
    if (!(Number.isInteger(components) && components > 0))
      file.fail(`${shown(name)} cannot have ${components} components`, array);
    const values = file.typeOf(array) && file.readFitting(array, rows * components);
    const kind = KINDS.find((one) => one === array.attributes.kind);
    if (values) return [{ name, components, values, kind, isInteger: file.typeOf(array)?.[0] !== 'f' }];
    leaveOut(options, `the array ${shown(name)}, which does not hold ${rows} rows of numbers`);
    return [];
  };
  const pieces = new Map<DataArray['piece'], DataArray[]>();
  for (const array of file.arrays) addTo(pieces, array.piece, array);
  const whole = (pieces.get(undefined) ?? []).flatMap((array) => {
    const { Name: name = 'field', NumberOfComponents, NumberOfTuples } = array.attributes;
    if ((NumberOfComponents === '2' || name === CRS_ARRAY) && NumberOfTuples)
      return field(array, Number(NumberOfTuples));
    options.onLeftOut?.(`the field data ${shown(name)}`);
    return [];
  });

  const parts = { PointData: new Map<string, VtkArray[]>(), CellData: new Map<string, VtkArray[]>() };
  for (const [piece, arrays] of pieces) {
    const [pointCount, cellCount] = [Number(piece?.NumberOfPoints), Number(piece?.NumberOfCells)];
    if (!piece || pointCount === 0) continue;
    const find = (parent: string, name?: string) =>
      arrays.find((array) => array.parent === parent && (!name || array.attributes.Name === name)) ??
      file.fail(`the piece has no array of ${name ?? parent}`, arrays[0]);
    const xyz = file.read(find('Points'), 3 * pointCount);
    const bad = firstNotFinite(xyz);
    if (bad >= 0) file.fail(`point ${Math.floor(bad / 3)} is not three finite numbers`, find('Points'));
    const firstVertex = found.vertexCount;
    found.coords.append(xyz);
    const [ends, types] = ['offsets', 'types'].map((name) => file.read(find('Cells', name), cellCount));
    const list = find('Cells', 'connectivity');
    const connectivity = file.read(list, ends[cellCount - 1] ?? 0);
    addCells(found, { connectivity, ends, types }, firstVertex, (cause) => file.fail(cause, list));
    for (const array of arrays) {
      if (array.parent !== 'PointData' && array.parent !== 'CellData') continue;
      for (const one of field(array, array.parent === 'PointData' ? pointCount : cellCount))
        addTo(parts[array.parent], one.name, one);
    }
  }
  const [points, cells] = [parts.PointData, parts.CellData].map((byName) => [...byName.values()].map(joined));
  return finishGrid(found, { points, cells, whole }, (cause) => file.fail(cause));
}

function joined(parts: VtkArray[]): VtkArray {
  if (parts.length === 1) return parts[0];
  const all = doubles();
  for (const { values } of parts) all.append(values);
  return { ...parts[0], values: all.values };
}
