// OpenCascade's BREP text, version 3, as the kernel writes it: one call hands over topology, geometry and triangles.
import { mat4 } from 'gl-matrix';
import type { ExactCurve, ExactSurface } from '../../geometry/exact/shapes.js';
import { composed, newPlacement, type Placement } from '../../geometry/exact/transform.js';
import type { Point3 } from '../../geometry/space.js';
import { readCurve, readSurface, Words } from './brep-geometry.js';

export interface Triangulation {
  coords: Float64Array;
  parameters: Float64Array;
  /** Counted from 1, as are the nodes of a `Polygon`. */
  triangles: Float64Array;
}

/** An edge in the triangulation of a face. */
export interface EdgePolygon {
  nodes: Float64Array;
  parameters: Float64Array;
}

/** A shape can be used in many places. */
export interface BrepShape {
  id: number;
  /** Ve, Ed, Wi, Fa, Sh, So, CS or Co. */
  type: string;
  children: Use[];
  point?: Point3;
  /** Of a curve or a surface, within the shape. */
  placement?: Placement;
  curve?: ExactCurve;
  /** An edge that is a single point in space, as at a pole. */
  isDegenerate?: boolean;
  /** A seam has two polygons in one triangulation. */
  polygons: { sides: EdgePolygon[]; triangulation: Triangulation; placement: Placement }[];
  surface?: ExactSurface;
  triangulation?: Triangulation;
}

export interface Use {
  shape: BrepShape;
  placement: Placement;
  /** Forward, reversed, internal or external: +, -, i or e. */
  sense: string;
}

const SECTIONS = /^(Locations|Curve2ds|Curves|Polygon3D|PolygonOnTriangulations|Surfaces|Triangulations|TShapes) /m;

function readPlacements(words: Words): Placement[] {
  const placements = [newPlacement()];
  for (let count = words.number(); count > 0; count--) {
    let placement = newPlacement();
    if (words.number() === 1) for (let i = 0; i < 12; i++) placement[4 * (i % 4) + (i >> 2)] = words.number();
    else {
      for (let factor = words.number(); factor !== 0; factor = words.number()) {
        const power = words.number();
        const step = power < 0 ? (mat4.invert(newPlacement(), placements[factor]) as Placement) : placements[factor];
        for (let i = 0; i < Math.abs(power); i++) placement = composed(step, placement);
      }
    }
    placements.push(placement);
  }
  return placements;
}

function readPolygon(words: Words): EdgePolygon {
  const nodes = words.numbers(words.number());
  const [, , hasParameters] = words.numbers(3);
  return { nodes, parameters: words.numbers(hasParameters * nodes.length) };
}

function readTriangulation(words: Words): Triangulation {
  const [nodes, count, hasParameters, hasNormals] = words.numbers(5);
  const [coords, parameters, triangles] = [3 * nodes, 2 * nodes * hasParameters, 3 * count].map((n) =>
    words.numbers(n),
  );
  words.numbers(3 * nodes * hasNormals);
  return { coords, parameters, triangles };
}

/** Gives the use of the outermost shape. */
export function readBrep(text: string): Use {
  const pieces = text.split(SECTIONS);
  const section = (name: string) => pieces[pieces.indexOf(name) + 1];
  const placements = readPlacements(new Words(section('Locations')));
  const curves = new Words(section('Curves')).list(readCurve);
  const polygons = new Words(section('PolygonOnTriangulations')).list(readPolygon);
  const surfaces = new Words(section('Surfaces')).list((words) => readSurface(words));
  const triangulations = new Words(section('Triangulations')).list(readTriangulation);

  const records = section('TShapes')
    .replace(/^\d+\s*/, '')
    .split('*');
  const shapes: BrepShape[] = [];
  // Shapes are counted back from the last.
  const usesIn = (list: string) =>
    Array.from(list.matchAll(/([-+ie])(\d+) (\d+)/g), ([, sense, back, at]) => ({
      sense,
      shape: shapes[records.length - 1 - Number(back)],
      placement: placements[Number(at)],
    }));
  for (const record of records.slice(0, -1)) {
    const [data, children] = record.trim().split(/^[01]{7}$/m);
    const [type, ...lines] = data.split('\n');
    const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
    const shape: BrepShape = { id: shapes.length, type, children: usesIn(children), polygons: [] };
    if (type === 'Ve') shape.point = rows[1] as Point3;
    else if (type === 'Fa') {
      const [, , surface, at] = rows[0];
      Object.assign(shape, { surface: surfaces[surface - 1], placement: placements[at] });
      if (rows[1]?.[0] === 2) shape.triangulation = triangulations[rows[1][1] - 1];
    } else if (type === 'Ed') {
      shape.isDegenerate = rows[0][3] === 1;
      for (const [kind, ...row] of rows.slice(1)) {
        if (kind === 1) Object.assign(shape, { curve: curves[row[0] - 1], placement: placements[row[1]] });
        if (kind !== 6 && kind !== 7) continue;
        const [triangulation, at] = row.splice(-2);
        const sides = row.map((index) => polygons[index - 1]);
        shape.polygons.push({ sides, triangulation: triangulations[triangulation - 1], placement: placements[at] });
      }
    }
    shapes.push(shape);
  }
  return usesIn(records[records.length - 1])[0];
}

/** The uses of a type below a shape, in the kernel's own order, with their places and senses in the whole. */
export function usesOf(use: Use, type: string, avoided?: string): Use[] {
  if (use.shape.type === type) return [use];
  if (use.shape.type === avoided) return [];
  return use.shape.children.flatMap((child) => {
    const turned = use.sense === '-' ? ({ '+': '-', '-': '+' }[child.sense] ?? child.sense) : child.sense;
    const sense = use.sense === 'i' ? 'i' : turned;
    return usesOf({ shape: child.shape, sense, placement: composed(use.placement, child.placement) }, type, avoided);
  });
}

/** The same for two placements that differ only by rounding. */
export function placementKey(placement: Placement): string {
  return Array.from(placement, (x) => Math.round(x * 1e7 + 0.123)).join();
}

/** The same for two uses of one shape in one place. */
export function useKey({ shape, placement }: Use): string {
  return `${shape.id} ${placementKey(placement)}`;
}
