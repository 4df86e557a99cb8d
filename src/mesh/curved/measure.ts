// The validity and size of curved cells.

import { crossProduct, type Point3, point3At } from '../../geometry/space.js';
import { withComponents } from '../attributes.js';
import type { MeshData } from '../plain.js';
import { Element } from './element.js';
import { Jacobian } from './jacobian.js';
import { nodesOf, shapesIn, withAllNodes } from './nodes.js';
import { CURVED_SHAPES } from './shapes.js';

/** The size and validity of curved cells. */
export interface CurvedFigures {
  /** All nodes, with the vertices. */
  nodes: number;
  /** A lower bound on each cell's Jacobian over its mean, for the worst cell. */
  minJacobian: number;
  /** The cells whose Jacobian is not positive throughout. */
  invalid: number;
  /** Of the curved cells: the area in the plane or of a surface, or else the volume. */
  area?: number;
  volume?: number;
}

/** The figures, a corner of the worst cell, and the cells that are not valid, from 0. */
export interface CurvedMeasures {
  figures: CurvedFigures;
  worstAt: Point3;
  invalid: number[];
}

/** A bound below this is narrowed, if it is the least so far. */
const DOUBTFUL = 0.5;
/** Gauss's rule of four points on [0, 1]. */
const GAUSS = [
  [0.06943184420297371, 0.17392742256872692],
  [0.33000947820757187, 0.32607257743127305],
  [0.6699905217924281, 0.32607257743127305],
  [0.9305681557970262, 0.17392742256872692],
];

/** A cell of a surface counts as valid if it does not fold as seen along the normal of its corners. */
export function measureCurved(given: MeshData): CurvedMeasures {
  const isWhole = shapesIn(given).every((shape) => nodesOf(given, shape).width === Element.of(shape).size);
  const data = isWhole ? given : withAllNodes(given);
  const { dimension, coords: values } = data;
  const points = dimension === 3 ? values : withComponents({ name: '', components: 2, values }, [0, 1, -1]).values;
  const found = { minJacobian: 1, worstAt: point3At(points, 0), invalid: [] as number[], measure: 0 };
  let cell = 0;
  for (const shape of shapesIn(data, true)) {
    const { nodes, width } = nodesOf(data, shape);
    const jacobian = new Jacobian(shape, dimension === 2);
    const rule = dimension === 3 && !data.volume ? ruleOf(shape) : undefined;
    const isSimplex = CURVED_SHAPES[shape].corners === CURVED_SHAPES[shape].dimension + 1;
    for (let at = 0; at < nodes.length; at += width, cell++) {
      jacobian.take(points, nodes, at);
      let [measure, least] = [jacobian.straightMeasure, Math.sign(jacobian.straightMeasure)];
      if (!isSimplex || !jacobian.hasStraightEdges()) {
        least = jacobian.relateTo(1).expand();
        measure = jacobian.measure();
        least /= Math.abs(measure);
        const enough = Math.max(Number.MIN_VALUE, Math.min(DOUBTFUL, found.minJacobian));
        if (!(least >= enough)) least = jacobian.relateTo(measure).bound(enough);
      }
      found.measure += rule ? areaOf(points, nodes.subarray(at, at + width), rule) : measure;
      if (!(least > 0)) found.invalid.push(cell);
      if (least < found.minJacobian) [found.minJacobian, found.worstAt] = [least, point3At(points, nodes[at])];
    }
  }
  const { minJacobian, worstAt, invalid, measure } = found;
  const nodes = given.coords.length / dimension;
  return {
    figures: { nodes, minJacobian, invalid: invalid.length, [data.volume ? 'volume' : 'area']: measure },
    worstAt,
    invalid,
  };
}

/** For a triangle, the square's rule is shrunk toward a corner. */
function ruleOf(shape: Parameters<typeof Element.of>[0]) {
  return GAUSS.flatMap(([u, first]) =>
    GAUSS.map(([v, second]) => {
      const shrink = shape === 'triangles' ? 1 - u : 1;
      return { weight: first * second * shrink, slopes: Element.of(shape).slopesAt([u, v * shrink]) };
    }),
  );
}

function areaOf(points: Float64Array, nodes: Int32Array, rule: ReturnType<typeof ruleOf>): number {
  const [du, dv] = [new Float64Array(3), new Float64Array(3)];
  let area = 0;
  for (const { weight, slopes } of rule) {
    for (let k = 0; k < 3; k++) {
      du[k] = dv[k] = 0;
      for (let i = 1; i < nodes.length; i++) {
        const x = points[3 * nodes[i] + k] - points[3 * nodes[0] + k];
        du[k] += slopes[0][i] * x;
        dv[k] += slopes[1][i] * x;
      }
    }
    const [x, y, z] = crossProduct(du, dv);
    area += weight * Math.sqrt(x * x + y * y + z * z);
  }
  return area;
}
