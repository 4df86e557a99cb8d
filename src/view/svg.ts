// Viewers draw in single precision, so map coordinates are moved and scaled to whole picture units first.
import { InputError } from '../errors.js';
import { boundingBox, extent, type Point } from '../geometry/plane.js';
import { blocksOf } from '../io/elements.js';
import { encodeLines, escapeXml } from '../io/text.js';
import { FRACTURE_GROUP, type MeshData } from '../mesh/data.js';
import { colouring, RAMP } from './colours.js';

/** What to draw over a fracture mesh. */
export interface Overlay {
  /** The traces as mapped. */
  traces: Point[][];
  /** Connections that meshing made or broke. The label shows on hovering. */
  marks: { at: Point; kind: 'made' | 'broken'; label: string }[];
}

export interface SvgOptions {
  overlay?: Overlay;
  /** The name of a cell or vertex attribute. Default: a tint per region. */
  colorBy?: string;
}

/** Picture units per pixel, and the mesh's longer side in pixels. */
const UNIT = 100;
const SIDE = 1000;
const MARGIN = 16;
const LEGEND_ROW = 24;
/** XML parsers limit the length of an attribute. */
const SHAPES_PER_PATH = 2000;
const INK = '#27313b';
const TRACE_STYLE = 'stroke="#e8590c"';
const FRACTURE_STYLE = 'stroke="#14418c"';
const MARK_STYLES = { made: 'stroke="#0a8f4f"', broken: 'stroke="#d0126b"' };

/** Draws a mesh from above, with y up. */
export function writeSvg(data: MeshData, options: SvgOptions = {}): Uint8Array {
  return encodeLines(svgLines(data, options));
}

/** Path data through whole-number points, in relative steps. */
function pathThrough(points: Point[]): string {
  const steps = points.slice(1).map(([x, y], i) => `${x - points[i][0]} ${y - points[i][1]}`);
  return `M${points[0].join(' ')}l${steps.join(' ') || '0 0'}`.replaceAll(' -', '-');
}

function* paths<T>(style: string, items: T[], draw: (item: T) => string): Generator<string> {
  for (let i = 0; i < items.length; i += SHAPES_PER_PATH) {
    const batch = items.slice(i, i + SHAPES_PER_PATH);
    yield `<path ${style} d="${batch.map(draw).join('')}"/>`;
  }
}

/** A ring for a connection made, and a cross for one broken, so that colour is not the only sign. In pixels. */
function markShape(kind: 'made' | 'broken', [x, y]: Point, title = ''): string {
  const shape = kind === 'made' ? 'm-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0' : 'm-4-4l8 8m0-8l-8 8';
  return `<path ${MARK_STYLES[kind]} stroke-width="1.8" pointer-events="all" d="M${x} ${y}${shape}">${title}</path>`;
}

function legendEntries({ overlay, colorBy = '' }: SvgOptions, range?: [number, number]) {
  const entries: { width: number; symbol: string; text: string }[] = [];
  if (range) {
    const [low, high] = range.map((value) => Number(value.toPrecision(4)));
    const symbol = RAMP.map((fill, i) => `<path fill="${fill}" d="M${4 * i}-6h4.5v12h-4.5z"/>`).join('');
    entries.push({ width: 4 * RAMP.length, symbol, text: `${colorBy}: ${low} to ${high}` });
  }
  if (!overlay) return entries;
  const line = (style: string) => `<path ${style} stroke-width="2" d="M0 0h22"/>`;
  entries.push({ width: 22, symbol: line(FRACTURE_STYLE), text: 'meshed fractures' });
  if (overlay.traces.length > 0) entries.push({ width: 22, symbol: line(TRACE_STYLE), text: 'mapped traces' });
  for (const kind of ['made', 'broken'] as const) {
    const count = overlay.marks.filter((mark) => mark.kind === kind).length;
    if (count > 0) entries.push({ width: 12, symbol: markShape(kind, [6, 0]), text: `connections ${kind}: ${count}` });
  }
  return entries;
}

/** The legend in rows from `top`, and the size that the picture then needs. */
function layOutLegend(entries: ReturnType<typeof legendEntries>, width: number, top: number) {
  let [x, y, right] = [MARGIN, top, width];
  const items = entries.map(({ width: indent, symbol, text }) => {
    const length = indent + 6 + 7.5 * text.length;
    if (x > MARGIN && x + length > width) [x, y] = [MARGIN, y + LEGEND_ROW];
    const label = `<text x="${indent + 6}" y="4.5" fill="${INK}">${escapeXml(text)}</text>`;
    const item = `<g transform="translate(${x} ${y})">${symbol}${label}</g>`;
    right = Math.max(right, Math.ceil(x + length));
    x += length + 18;
    return item;
  });
  return { items, width: right, height: items.length > 0 ? y + MARGIN : top };
}

function* svgLines(data: MeshData, options: SvgOptions): Generator<string> {
  const { coords, dimension, lines, lineTags, tagNames } = data;
  const { overlay, colorBy } = options;
  const box = boundingBox(coords, dimension);
  if (!(extent(box) > 0)) throw new InputError('the mesh has no extent in x and y to draw');
  const scale = (SIDE * UNIT) / extent(box);
  const place = ([x, y]: Point): Point => [Math.round((x - box[0]) * scale), Math.round((box[3] - y) * scale)];
  const through = (vertices: Int32Array) =>
    pathThrough(Array.from(vertices, (v) => place([coords[dimension * v], coords[dimension * v + 1]])));
  const [right, bottom] = place([box[2], box[1]]).map((units) => Math.ceil(units / UNIT));
  const { colourOf, range } = colouring(data, colorBy);
  const { items, width, height } = layOutLegend(legendEntries(options, range), right + 2 * MARGIN, bottom + 2 * MARGIN);
  const cellPixels = Math.sqrt((right * bottom) / Math.max(1, data.regions.length));
  const hairline = Math.max(4, Math.min(60, Math.round(4.5 * cellPixels)));
  const stroke = (factor: number) => `stroke-width="${Math.round(factor * Math.max(hairline, 20))}"`;

  yield `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" fill="none" stroke-linejoin="round" stroke-linecap="round" font-family="sans-serif" font-size="13">`;
  yield `<rect width="${width}" height="${height}" fill="#fff"/>`;
  // The inner picture cuts off traces that run beyond the mesh.
  const view = [-2, -2, right + 4, bottom + 4];
  yield `<svg x="${MARGIN - 2}" y="${MARGIN - 2}" width="${view[2]}" height="${view[3]}" viewBox="${view.map((n) => n * UNIT).join(' ')}">`;
  yield `<g stroke="${range ? '#4a5560' : '#8d98a3'}" stroke-width="${range ? hairline / 2 : hairline}">`;
  for (const { width: n, vertices, labels, first } of blocksOf(data).filter((block) => block.width > 2)) {
    const corners = (i: number) => vertices.subarray(n * i, n * i + n);
    const groups = new Map<string, number[]>();
    for (let i = 0; i < labels.length; i++) {
      const colour = colourOf(first + i, corners(i));
      if (!groups.get(colour)?.push(i)) groups.set(colour, [i]);
    }
    for (const [colour, cells] of groups) yield* paths(`fill="${colour}"`, cells, (i) => `${through(corners(i))}z`);
  }
  yield '</g>';
  const linesThat = (areFractures: boolean) =>
    [...lineTags.keys()].filter((i) => (tagNames.get(lineTags[i]) === FRACTURE_GROUP) === areFractures);
  const drawLine = (i: number) => through(lines.subarray(2 * i, 2 * i + 2));
  const traces = overlay?.traces.filter((points) => points.length > 0) ?? [];
  // Traces lie under the fractures, so they show only where the mesh left them.
  yield* paths(`${TRACE_STYLE} ${stroke(2.6)}`, traces, (points) => pathThrough(points.map(place)));
  yield* paths(`stroke="${INK}" ${stroke(2.6)}`, linesThat(false), drawLine);
  yield* paths(`${FRACTURE_STYLE} ${stroke(3.2)}`, linesThat(true), drawLine);
  yield '</svg>';
  for (const { at, kind, label } of overlay?.marks ?? []) {
    const pixel = place(at).map((units) => (units + MARGIN * UNIT) / UNIT) as Point;
    yield markShape(kind, pixel, `<title>${escapeXml(label)}</title>`);
  }
  yield* items;
  yield '</svg>';
}
