// The DISV package of MODFLOW 6: a plan of polygons, listed clockwise, and a flat top and bottom for each cell.
import { InputError } from '../../../errors.js';
import { atan2 } from '../../../geometry/elementary.js';
import { distance, type Point, pointAt, ringArea } from '../../../geometry/plane.js';
import { addTo } from '../../../lists.js';
import { cellVolumes } from '../../../mesh/cell-volumes.js';
import type { MeshData } from '../../../mesh/data.js';
import { fieldNamed, GENERATOR_FIELDS, POLYGON_FIELD, ringRound } from '../../../mesh/polygon-cells.js';
import type { VolumeCells } from '../../../mesh/volume-cells.js';
import { asScalars } from '../../cells/elements.js';
import { crsLabel } from '../../gis/crs.js';
import { oneLine, TextWriter } from '../../scan/text.js';
import { csv, type Element, type Export, elementsOf, fileNames, groupTable, numbering } from './facets.js';

/** MODFLOW refuses it as a conductivity or storage, so a missing value cannot pass unseen. */
const NO_VALUE = -9999;
const OWN_FIELDS = ['layer', 'column', POLYGON_FIELD, ...GENERATOR_FIELDS];

interface Column {
  /** Counter-clockwise, as vertices of the plan. */
  ring: number[];
  area: number;
  centre: Point;
  top: number;
}

/** `data` is a volume mesh that `extrude` has made. */
export function exportModflow(data: MeshData): Export {
  const volume = data.volume as VolumeCells;
  const [layerOf, feet, polygons] = ['layer', 'column', POLYGON_FIELD].map((name) =>
    fieldNamed(volume.attributes, name),
  );
  const isCount = (values?: Float64Array, least = 0) =>
    values?.every((value) => Number.isInteger(value) && value >= least && value < 2 ** 31);
  if (!layerOf || !feet || !isCount(layerOf, 1) || !isCount(feet))
    throw new InputError(
      'MODFLOW needs layers: give a planar mesh, or one from "extrude" with its fields layer and column',
    );
  const { cells, facets } = elementsOf(data);
  const numbers = new Map([...new Set(polygons ?? feet)].sort((p, q) => p - q).map((key, column) => [key, column]));
  const columnOf = Array.from(polygons ?? feet, (key) => numbers.get(key) as number);
  const { xy, planOf, columns } = planColumns(data, cells, feet, columnOf);
  const layers = layerOf.reduce((most, layer) => Math.max(most, layer));
  const count = columns.length;
  const nodeOf = (cell: number) => (layerOf[cell] - 1) * count + columnOf[cell];
  const volumes = cellVolumes(data.coords, volume);
  const totals = new Float64Array(layers * count);
  for (const [cell, one] of volumes.entries()) totals[nodeOf(cell)] += one;
  const bottoms = new Float64Array(totals.length);
  for (const [node, total] of totals.entries())
    bottoms[node] = (node < count ? columns[node].top : bottoms[node - count]) - total / columns[node % count].area;

  const out = new TextWriter();
  const array = (name: string, values: ArrayLike<number>) => {
    out.line(`  ${name}${name === 'TOP' ? '' : ' LAYERED'}`);
    for (let first = 0; first < values.length; first += count) {
      out.line('    INTERNAL');
      for (let i = first; i < first + count; i++) out.line(`      ${values[i]}`);
    }
  };
  if (data.crs) out.line(`# Coordinate system: ${oneLine(crsLabel(data.crs))}`);
  const corners = numbering<number>();
  const used = [...new Set(columns.flatMap(({ ring }) => ring))];
  for (const v of used) corners(v);
  out.line(
    `BEGIN OPTIONS\nEND OPTIONS\n\nBEGIN DIMENSIONS\n  NLAY ${layers}\n  NCPL ${count}\n  NVERT ${used.length}\nEND DIMENSIONS\n\nBEGIN GRIDDATA`,
  );
  array(
    'TOP',
    columns.map(({ top }) => top),
  );
  array('BOTM', bottoms);
  // Water passes straight through a cell that is pinched out.
  array(
    'IDOMAIN',
    totals.map((total) => (total > 0 ? 1 : -1)),
  );
  out.line('END GRIDDATA\n\nBEGIN VERTICES');
  for (const v of used) out.line(`  ${corners(v) + 1} ${pointAt(xy, v).join(' ')}`);
  out.line('END VERTICES\n\nBEGIN CELL2D');
  for (const [i, { centre, ring }] of columns.entries())
    out.line(
      `  ${i + 1} ${centre.join(' ')} ${ring.length} ${ring
        .toReversed()
        .map((v) => corners(v) + 1)
        .join(' ')}`,
    );
  out.line('END CELL2D');

  const files = new Map([
    ['', out.bytes()],
    [
      '.groups.csv',
      groupTable(
        data,
        cells.map((from) => ({ ...from, from })),
      ),
    ],
  ]);
  const lost: string[] = [];
  const fileName = fileNames();
  const regions = { name: 'region', components: 1, kind: 'label' as const, values: Float64Array.from(volume.regions) };
  for (const { name, values } of [regions, ...volume.attributes]
    .filter((field) => !OWN_FIELDS.includes(field.name))
    .flatMap(asScalars)) {
    const [means, weights] = [totals.map(() => NO_VALUE), totals.map(() => 0)];
    for (const [cell, value] of values.entries()) {
      if (Number.isNaN(value)) continue;
      const node = nodeOf(cell);
      // A running mean gives a constant back exactly.
      means[node] = weights[node]
        ? means[node] + ((value - means[node]) * volumes[cell]) / (weights[node] + volumes[cell])
        : value;
      weights[node] += volumes[cell];
    }
    if (values.some(Number.isNaN)) lost.push(`missing values of ${name}, which are written as ${NO_VALUE}`);
    files.set(`.${fileName(name)}.txt`, csv(Array.from(means, (mean) => [mean])));
  }

  const rows = new Map<string, (string | number | undefined)[]>();
  for (const { name, tag, dimension, corners: own, cells: round } of facets) {
    const plan = [...new Set(own.map((v) => planOf[v]))];
    const isWell = dimension < 2 && plan.length === 1;
    const [cell, other] = isWell
      ? [wellCell(data, cells, own, round, (one) => columns[columnOf[one]].ring.map((v) => pointAt(xy, v)))]
      : round;
    if (cell === undefined) continue;
    const row = [name, tag, layerOf[cell], columnOf[cell] + 1, other === undefined ? undefined : columnOf[other] + 1];
    // The halves of a split side give the same row.
    rows.set(`${row} ${plan.length === 2 ? plan.toSorted() : ''}`, [
      ...row,
      plan.length === 2 ? distance(xy, plan[0], plan[1]) : undefined,
    ]);
  }
  const merged = new Map<string, (string | number | undefined)[]>();
  for (const row of rows.values()) {
    const known = merged.get(`${row.slice(0, 5)}`);
    if (known) known[5] = Number(known[5] ?? 0) + Number(row[5] ?? 0);
    else merged.set(`${row.slice(0, 5)}`, row);
  }
  files.set('.cells.csv', csv([['name', 'tag', 'layer', 'cell', 'other_cell', 'length'], ...merged.values()]));
  if (facets.some(({ role }) => role === 'fracture'))
    lost.push('flow along fractures; the cells on their two sides are listed, for the HFB package');
  return { files, lost };
}

/** The cell that holds the middle of a piece of a well. In a Voronoi grid that is no edge of a cell. */
function wellCell(
  { coords }: MeshData,
  cells: Element[],
  ends: number[],
  round: number[],
  ringOf: (cell: number) => Point[],
): number | undefined {
  if (round.length > 0) return round[0];
  const [x, y, z] = [0, 1, 2].map((k) => ends.reduce((sum, v) => sum + coords[3 * v + k], 0) / ends.length);
  const holds = (ring: Point[]) => ring.every((to, k) => ringArea([ring.at(k - 1) as Point, to, [x, y]]) >= 0);
  const misfit = ({ corners }: Element) =>
    Math.abs(corners.reduce((sum, v) => sum + coords[3 * v + 2], 0) / corners.length - z);
  return cells.filter(({ row }) => holds(ringOf(row))).sort((p, q) => misfit(p) - misfit(q))[0]?.row;
}

/** The plan of a layered mesh. Each column has one or more feet, which are the cells of the mesh that was extruded. */
function planColumns({ coords, volume }: MeshData, cells: Element[], feet: Float64Array, columnOf: number[]) {
  const placeOf = numbering<string>();
  const [xy, tops]: number[][] = [[], []];
  const planOf = Array.from({ length: coords.length / 3 }, (_, v) => {
    const place = placeOf(`${coords[3 * v]} ${coords[3 * v + 1]}`);
    [xy[2 * place], xy[2 * place + 1], tops[place]] = [
      coords[3 * v],
      coords[3 * v + 1],
      Math.max(tops[place] ?? -Infinity, coords[3 * v + 2]),
    ];
    return place;
  });
  const mean = (ring: number[], of: (v: number) => number) =>
    ring.reduce((sum, v) => sum + (of(v) - of(ring[0])) / ring.length, of(ring[0]));
  const aroundMiddle = (vertices: number[]) => {
    const [x, y] = [0, 1].map((k) => mean(vertices, (v) => xy[2 * v + k]));
    const angle = (v: number) => atan2(xy[2 * v + 1] - y, xy[2 * v] - x);
    return [...new Set(vertices)].sort((v, w) => angle(v) - angle(w));
  };
  const [cellsOfFoot, feetOfColumn] = [new Map<number, number[]>(), new Map<number, number[][]>()];
  for (const [cell, foot] of feet.entries()) addTo(cellsOfFoot, foot, cell);
  const firstCells: number[] = [];
  for (const members of cellsOfFoot.values()) {
    const foot = aroundMiddle([...new Set(members.flatMap((cell) => cells[cell].corners.map((v) => planOf[v])))]);
    if (foot.length > 4)
      throw new InputError(`MODFLOW needs upright columns, and that of cell ${members[0] + 1} is not`);
    addTo(feetOfColumn, columnOf[members[0]], foot);
    firstCells[columnOf[members[0]]] = members[0];
  }
  const generators = GENERATOR_FIELDS.map((name) => fieldNamed(volume?.attributes ?? [], name));
  const areaOf = (ring: number[]) => ringArea(ring.map((v) => pointAt(xy, v)));
  const columns = firstCells.map((cell, column): Column => {
    const own = feetOfColumn.get(column) as number[][];
    const ring = ringRound(own) ?? aroundMiddle(own.flat());
    const area = areaOf(ring);
    const top = own.reduce(
      (sum, foot) => sum + ((mean(foot, (v) => tops[v]) - tops[ring[0]]) * areaOf(foot)) / area,
      tops[ring[0]],
    );
    return {
      ring,
      area,
      top,
      centre: [0, 1].map((k) => generators[k]?.[cell] ?? mean(ring, (v) => xy[2 * v + k])) as Point,
    };
  });
  return { xy, planOf, columns };
}
