import { boundingBox, extent, type Point } from '../geometry/plane.js';
import { escapeXml, TextWriter } from '../io/scan/text.js';
import { addTo } from '../lists.js';
import { FRACTURE_GROUP, flattened } from '../mesh/data.js';
import { asCurvedData, type MeshInput } from '../mesh/input.js';
import { namedPoints } from '../mesh/named-points.js';
import { polygonCells } from '../mesh/polygon-cells.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import { pathMaker } from './outline.js';
import { writeSurfaceSvg } from './surface-svg.js';

/** What a picture shows besides the mesh. */
export interface SvgOptions {
  /** Polylines to draw over the mesh, such as the input traces. */
  traces?: Point[][];
  /** Connections that meshing made or broke. */
  marks?: { at: Point; kind: 'made' | 'broken'; label: string }[];
  /** The name of a scalar cell attribute to colour by. */
  colourBy?: string;
}

/** The picture's long side in drawing units. Whole units keep the file small and still bear zooming. */
const UNITS = 100_000;
const PIXEL = UNITS / 1000;
const MARGIN = 12 * PIXEL;
/** Renderers refuse very long attributes. */
const SHAPES_PER_PATH = 5000;
const COLOURS = { fracture: '#c8411b', line: '#1c2b3a', trace: '#0072b2', made: '#009e73', broken: '#a0298c' };
const REGION_FILLS = ['#f6f4ee', '#dcebf5', '#e3f0dc', '#f7e3d3', '#e9e0f2', '#f5efc9'];
const RAMP = Array.from({ length: 24 }, (_, i) => `hsl(${215 - 7 * i},${55 + i}%,${48 + 1.5 * i}%)`);

/** Draws a planar mesh from above. A surface, or a volume's boundary, is drawn from the side, without the options. */
export function writeSvg(input: MeshInput, { traces = [], marks = [], colourBy }: SvgOptions = {}): Uint8Array {
  const given = asCurvedData(input);
  const data = flattened(given);
  if (data.dimension === 3) return writeSurfaceSvg(boundaryOf(data), data.volume !== undefined);
  const { coords, dimension } = data;
  const box = boundingBox(coords, dimension);
  const scale = UNITS / extent(box);
  const place = (x: number, y: number) => [Math.round((x - box[0]) * scale), Math.round((box[3] - y) * scale)];
  const [width, height] = place(box[2], box[1]);
  const pathOf = pathMaker(data, (v) => place(coords[dimension * v], coords[dimension * v + 1]));
  const shape = (list: Int32Array, size: number, i: number) =>
    pathOf(list.subarray(size * i, size * i + size), size > 2);
  const out = new TextWriter();
  const paths = (style: string, shapes: string[]) => {
    for (let i = 0; i < shapes.length; i += SHAPES_PER_PATH)
      out.line(`<path ${style} d="${shapes.slice(i, i + SHAPES_PER_PATH).join('')}"/>`);
  };

  const field = data.cellAttributes.find(({ name }) => name === colourBy)?.values;
  const known = field?.filter(Number.isFinite) ?? new Float64Array(0);
  const [low, high] = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), known[0] ?? 0));
  const colourOf = (value: number) =>
    Number.isFinite(value) ? RAMP[Math.round(((RAMP.length - 1) * (value - low)) / (high - low) || 0)] : '#b8b8b8';
  const legend = [
    ...(field
      ? [
          [RAMP[0], `${colourBy} ${low.toPrecision(4)}`],
          [RAMP[RAMP.length - 1], high.toPrecision(4)],
        ]
      : []),
    ...(traces.length
      ? [
          [COLOURS.fracture, 'meshed fracture'],
          [COLOURS.trace, 'input trace'],
        ]
      : []),
    ...[...new Set(marks.map(({ kind }) => kind))].map((kind) => [COLOURS[kind], `connection ${kind}`]),
  ];
  const view = [
    -MARGIN,
    -MARGIN,
    Math.max(width, legend.length * 220 * PIXEL) + 2 * MARGIN,
    height + 2 * MARGIN + (legend.length ? 36 * PIXEL : 0),
  ];
  out.line(
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${view.join(' ')}" width="${Math.round(view[2] / PIXEL)}" fill="none" stroke-linejoin="round" stroke-linecap="round">`,
  );
  out.line(`<rect x="${view[0]}" y="${view[1]}" width="${view[2]}" height="${view[3]}" fill="#fff"/>`);

  const regions = new Map(
    [...new Set(data.regions)].map((region, i) => [region, REGION_FILLS[i % REGION_FILLS.length]]),
  );
  const fills = new Map<string, string[]>();
  const triangles = data.triangles.length / 3;
  const polygons = polygonCells(data);
  (polygons?.cells ?? [...data.regions.keys()]).forEach((cell, i) => {
    const region = data.regions[cell];
    const ring = polygons && Int32Array.from(polygons.rings[i]);
    const fill = (field ? colourOf(field[cell]) : regions.get(region)) as string;
    const outline = ring
      ? shape(ring, ring.length, 0)
      : cell < triangles
        ? shape(data.triangles, 3, cell)
        : shape(data.quads, 4, cell - triangles);
    addTo(fills, fill, outline);
  });
  const pen = Math.min(0.8 * PIXEL, (0.04 * UNITS) / Math.sqrt(data.regions.length));
  const stroke = (colour: string, weight: number) => `stroke="${colour}" stroke-width="${(weight * pen).toFixed(1)}"`;
  for (const [fill, shapes] of fills) paths(`fill="${fill}" ${stroke('#66727f', field ? 0.4 : 1)}`, shapes);
  for (const kind of ['line', 'fracture'] as const) {
    const isDrawn = (tag: number) => (data.tagNames.get(tag) === FRACTURE_GROUP) === (kind === 'fracture');
    paths(
      stroke(COLOURS[kind], 3.2),
      [...data.lineTags].flatMap((tag, i) => (isDrawn(tag) ? [shape(data.lines, 2, i)] : [])),
    );
  }
  out.line(`<clipPath id="box"><rect width="${width}" height="${height}"/></clipPath>`);
  const polylines = traces
    .filter((points) => points.length > 1)
    .map((points) => `M${points.map((point) => place(...point)).join(' ')}`);
  paths(`clip-path="url(#box)" ${stroke(COLOURS.trace, 1.4)}`, polylines);
  for (const { at, kind, label } of marks) {
    const [x, y] = place(...at);
    out.line(
      `<circle cx="${x}" cy="${y}" r="${Math.round(18 * pen)}" ${stroke(COLOURS[kind], 4)}><title>${escapeXml(label)}</title></circle>`,
    );
  }
  for (const { vertex, name } of namedPoints(data)) {
    const [x, y] = place(coords[2 * vertex], coords[2 * vertex + 1]);
    out.line(
      `<circle cx="${x}" cy="${y}" r="${Math.round(4 * pen)}" fill="${COLOURS.trace}"><title>${escapeXml(name)}</title></circle>`,
    );
  }
  legend.forEach(([colour, text], i) => {
    const [x, y] = [i * 220 * PIXEL, height + 32 * PIXEL];
    out.line(`<rect x="${x}" y="${y - 14 * PIXEL}" width="${16 * PIXEL}" height="${16 * PIXEL}" fill="${colour}"/>`);
    out.line(
      `<text transform="translate(${x + 24 * PIXEL} ${y}) scale(${PIXEL})" font-family="sans-serif" font-size="18" fill="${COLOURS.line}">${escapeXml(text)}</text>`,
    );
  });
  out.line('</svg>');
  return out.bytes();
}
