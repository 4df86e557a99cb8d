// Columns of volume cells over the cells of a surface.

import { orientAt } from '../../geometry/predicates.js';
import type { Point3 } from '../../geometry/space.js';
import { type Attribute, isMark, pickValues } from '../../mesh/attributes.js';
import { type MeshData, meshData, withoutUnusedVertices } from '../../mesh/data.js';
import { namedPoints } from '../../mesh/named-points.js';
import { cellCorners } from '../../mesh/polygon-cells.js';
import { mapShapes, SHAPE_NAMES, type VolumeShape } from '../../mesh/volume-cells.js';

/** The levels of a stack, from the top down. Layer l lies between levels l and l + 1. */
export interface Levels {
  layers: number;
  placeOf(level: number, v: number): Point3;
  /** Whether a layer has no thickness at a vertex. */
  isPinched?(layer: number, v: number): boolean;
  /** Fields of the new vertices. */
  fields?: { name: string; components: number; of(level: number, v: number): number[] }[];
  /** The unit of each layer, from 0. Default: one unit. */
  unitOf?: number[];
  unitNames?: string[];
}

/** The sides of a map that would clash with the names of the caps. */
const RENAMED = new Map([
  ['bottom', 'front'],
  ['top', 'back'],
]);

/** These fields, and those of `others` under names that do not clash with them. */
export function withFields(others: Attribute[], own: Attribute[]): Attribute[] {
  const isTaken = ({ name }: Attribute) => own.some((field) => field.name === name);
  return [...others.map((field) => (isTaken(field) ? { ...field, name: `${field.name}_field` } : field)), ...own];
}

const label = (name: string, values: number[]): Attribute => ({
  name,
  components: 1,
  kind: 'label',
  values: Float64Array.from(values),
});

/** Stacks cells over `base`, whose cells run counter-clockwise as seen from above. Its lines become tagged faces. */
export function stack(base: MeshData, levels: Levels, tets = false): MeshData {
  const { layers, isPinched = () => false, unitOf, unitNames } = levels;
  const count = base.coords.length / base.dimension;
  const places: [level: number, v: number][] = [];
  const numbers = new Int32Array((layers + 1) * count);
  for (let level = 0, i = 0; level <= layers; level++)
    for (let v = 0; v < count; v++, i++)
      numbers[i] = level > 0 && isPinched(level - 1, v) ? numbers[i - count] : places.push([level, v]) - 1;
  const at = (level: number) => (v: number) => numbers[level * count + v];

  const solids = mapShapes(() => ({ corners: [] as number[], columns: [] as number[], layers: [] as number[] }));
  const faces = [3, 4].map(() => ({ corners: [] as number[], tags: [] as number[], rows: [] as number[] }));
  const addFace = (ring: number[], tag: number, row: number) => {
    const corners = ring.filter((v, k) => v !== ring.at(k - 1));
    if (corners.length < 3) return;
    faces[corners.length - 3].corners.push(...corners);
    faces[corners.length - 3].tags.push(tag);
    faces[corners.length - 3].rows.push(row);
  };
  const taken = new Set([...base.lineTags, ...base.tagNames.keys()]);
  const [bottomTag, topTag] = Array.from({ length: taken.size + 2 }, (_, i) => i + 1).filter((tag) => !taken.has(tag));
  const allLayers = [...Array(layers).keys()];
  const isPartlyPinched = (corners: number[]) =>
    allLayers.some((layer) => corners.some((v) => isPinched(layer, v) !== isPinched(layer, corners[0])));
  const feet = cellCorners(base).flatMap((corners, column) =>
    (corners.length === 4 && (tets || isPartlyPinched(corners)) ? halves(base, corners) : [corners]).map((foot) => ({
      foot,
      column,
    })),
  );
  for (const layer of allLayers) {
    for (const { foot, column } of feet) {
      for (const [shape, corners] of (tets ? tetrahedra : wedge)(foot.map(at(layer + 1)), foot.map(at(layer)), foot)) {
        solids[shape].corners.push(...corners);
        solids[shape].columns.push(column);
        solids[shape].layers.push(layer);
      }
    }
  }
  base.lineTags.forEach((tag, line) => {
    const ends = [base.lines[2 * line], base.lines[2 * line + 1]];
    for (const layer of allLayers) {
      const [[a, b], [c, d]] = [ends.map(at(layer + 1)), ends.map(at(layer))];
      const rings = !tets
        ? [[a, b, d, c]]
        : ends[0] < ends[1]
          ? [
              [a, b, c],
              [c, b, d],
            ]
          : [
              [a, b, d],
              [a, d, c],
            ];
      for (const ring of rings) addFace(ring, tag, line);
    }
  });
  for (const { foot } of feet) {
    if (foot.every((v) => at(0)(v) === at(layers)(v))) continue;
    addFace(foot.map(at(layers)).reverse(), bottomTag, -1);
    addFace(foot.map(at(0)), topTag, -1);
  }

  const bores = namedPoints(base)
    .flatMap((well) =>
      allLayers.map((layer) => ({ ...well, ends: [layer, layer + 1].map((level) => at(level)(well.vertex)) })),
    )
    .filter(({ ends }) => ends[0] !== ends[1]);
  const [columns, layerOf] = (['columns', 'layers'] as const).map((key) =>
    SHAPE_NAMES.flatMap((shape) => solids[shape][key]),
  );
  const units = layerOf.map((layer) => unitOf?.[layer] ?? 0);
  const hasUnits = unitOf?.some(Boolean);
  const sideNames = [...base.tagNames].map(([tag, name]) => [tag, RENAMED.get(name) ?? name] as const);
  const ofVertices = (levels.fields ?? []).map(({ name, components, of }) => ({
    name,
    components,
    values: Float64Array.from(places.flatMap((place) => of(...place))),
  }));
  return withoutUnusedVertices(
    meshData({
      coords: places.flatMap((place) => levels.placeOf(...place)),
      vertexAttributes: withFields(
        pickValues(
          base.vertexAttributes.filter((field) => !isMark(field, 'vertex')),
          places.map(([, v]) => v),
        ),
        ofVertices,
      ),
      triangles: faces[0].corners,
      quads: faces[1].corners,
      regions: faces.flatMap(({ tags }) => tags),
      regionNames: new Map([...sideNames, [bottomTag, 'bottom'], [topTag, 'top']]),
      cellAttributes: pickValues(
        base.lineAttributes,
        faces.flatMap(({ rows }) => rows),
      ),
      lines: bores.flatMap(({ ends }) => ends),
      lineTags: bores.map(({ tag }) => tag),
      tagNames: new Map(bores.map(({ tag, name }) => [tag, name])),
      volume: {
        ...mapShapes((shape) => solids[shape].corners),
        ...regionsOf(base, columns, units, hasUnits || unitNames ? (unitNames ?? []) : undefined),
        attributes: withFields(pickValues(base.cellAttributes, columns), [
          label(
            'layer',
            layerOf.map((layer) => layer + 1),
          ),
          label('column', columns),
          ...(hasUnits
            ? [
                label(
                  'unit',
                  units.map((unit) => unit + 1),
                ),
              ]
            : []),
        ]),
      },
      crs: base.crs,
    }),
  );
}

type Solid = [VolumeShape, number[]];

/** The cell between two rings. Where a prism is pinched at one corner it is a pyramid, and at two a tetrahedron. */
function wedge(lower: number[], upper: number[]): Solid[] {
  const open = [...lower.keys()].filter((k) => lower[k] !== upper[k]);
  if (open.length === lower.length) return [[lower.length === 3 ? 'prisms' : 'hexahedra', [...lower, ...upper]]];
  if (open.length < 2) return open.map((k) => ['tetrahedra', [...lower, upper[k]]]);
  const [apex, b, c] = [0, 1, 2].map((k) => (3 - open[0] - open[1] + k) % 3);
  return [['pyramids', [lower[b], upper[b], upper[c], lower[c], lower[apex]]]];
}

/** Raises one corner after another, in the order of their numbers, so that neighbours split their shared side alike. */
function tetrahedra(lower: number[], upper: number[], foot: number[]): Solid[] {
  const front = [...lower];
  return [0, 1, 2]
    .filter((k) => lower[k] !== upper[k])
    .sort((j, k) => foot[j] - foot[k])
    .map((k) => {
      const corners = [...front, upper[k]];
      front[k] = upper[k];
      return ['tetrahedra', corners];
    });
}

function halves({ coords, dimension }: MeshData, [a, b, c, d]: number[]): number[][] {
  const isInner = dimension === 3 || (orientAt(coords, a, b, c) > 0 && orientAt(coords, a, c, d) > 0);
  return isInner
    ? [
        [a, b, c],
        [a, c, d],
      ]
    : [
        [a, b, d],
        [b, c, d],
      ];
}

/** Without units, the zones. With them, a region for each zone in each unit. */
function regionsOf({ regions, regionNames }: MeshData, columns: number[], units: number[], unitNames?: string[]) {
  if (!unitNames) return { regions: columns.map((column) => regions[column]), regionNames: new Map(regionNames) };
  const zones = new Map([...new Set(regions)].sort((p, q) => p - q).map((zone, i) => [zone, i]));
  const names = new Map<number, string>();
  const list = columns.map((column, cell) => {
    const [zone, unit] = [regions[column], units[cell]];
    const region = unit * zones.size + (zones.get(zone) as number) + 1;
    const name = unitNames[unit] ?? `unit_${unit + 1}`;
    if (!names.has(region)) names.set(region, zones.size > 1 ? `${name}_${regionNames.get(zone) ?? zone}` : name);
    return region;
  });
  return { regions: list, regionNames: names };
}
