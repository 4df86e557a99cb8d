import { InputError } from '../../errors.js';
import { type Point, pointAt } from '../../geometry/plane.js';
import type { SegmentDomain } from '../../geometry/shapes.js';
import type { Drawing } from '../gis/features.js';
import type { ReadOptions } from '../options.js';
import { type Nodes, Rows, readBeside, readNodes, readSegments } from './rows.js';

/** All that a .poly file holds. */
export interface PolyFile {
  nodes: Nodes;
  segments: [a: number, b: number, marker: number][];
  holes: Point[];
  regions: { at: Point; attribute: number; maxArea: number }[];
  /** Whether the vertices came from a .node file. */
  hasNodeFile?: boolean;
}

/** Reads a .poly file. If it lists no vertices, they are those of the .node file beside it. */
export function readPolyFile(bytes: Uint8Array, options: ReadOptions = {}): PolyFile {
  const rows = new Rows(bytes);
  let nodes = readNodes(rows);
  const hasNodeFile = nodes.numbers.length === 0;
  if (hasNodeFile) {
    nodes =
      readBeside(options, '.node', readNodes) ??
      rows.source.fail('it lists no vertices, and no .node file is beside it');
  }
  const segments = readSegments(rows, nodes);
  const list = <T>(what: string, read: (at: Point) => T): T[] =>
    Array.from({ length: rows.hasMore() ? rows.count(`${what}s`, 3) : 0 }, () => {
      rows.start(`a ${what}`);
      return read([rows.next(), rows.next()]);
    });
  const holes = list('hole', (at) => at);
  const regions = list('region', (at) => ({ at, attribute: rows.next(), maxArea: rows.next(Number.NaN) }));
  return { nodes, segments, holes, regions, hasNodeFile };
}

/** The domain that a .poly file describes. */
export function polyDomain({ nodes, segments, holes, regions }: PolyFile): SegmentDomain {
  if (nodes.dimension !== 2) throw new InputError('its vertices have three coordinates, and a domain is planar');
  // Regions are whole numbers here, so other attributes become names.
  const areWhole = regions.every(({ attribute }) => attribute === (attribute | 0));
  return {
    points: Array.from(nodes.numbers, (_, v) => pointAt(nodes.coords, v)),
    segments,
    holes,
    regions: regions.map(({ at, attribute, maxArea }, i) => ({
      at,
      ...(areWhole ? { id: attribute } : { id: i + 1, name: String(attribute) }),
      maxArea: maxArea > 0 ? maxArea : undefined,
    })),
  };
}

/** Reads Triangle's .poly format: vertices, segments with markers, holes, and regions with their largest area. */
export function readPoly(bytes: Uint8Array, options: ReadOptions = {}): SegmentDomain {
  return polyDomain(readPolyFile(bytes, options));
}

/** Reads the vertices of a .node file as a domain: their convex hull. */
export function readNodeDomain(bytes: Uint8Array): SegmentDomain {
  return polyDomain({ nodes: readNodes(new Rows(bytes)), segments: [], holes: [], regions: [] });
}

/** Reads the segments of a .poly file as lines, each with its marker. */
export function readPolyLines(bytes: Uint8Array, options: ReadOptions = {}): Drawing {
  const { points, segments } = readPoly(bytes, options);
  return {
    features: segments.map(([a, b, marker = 0], i) => ({
      id: i + 1,
      attributes: { marker },
      lines: [[points[a], points[b]]],
      polygons: [],
    })),
  };
}
