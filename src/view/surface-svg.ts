import { cos, sin } from '../geometry/elementary.js';
import { boundingBox, extent } from '../geometry/plane.js';
import { TextWriter } from '../io/scan/text.js';
import { faceNormals } from '../mesh/crossings.js';
import { type MeshData, splitQuads } from '../mesh/data.js';
import { pathMaker } from './outline.js';

const UNITS = 10_000;
const HUES = [210, 35, 150, 330, 265, 60, 185, 5];
/** The view, in radians: about the z axis, and down from it. */
const [TURN, TILT] = [0.6, 1.05];

/** Draws a surface from the side and above, with the far cells first. The boundary of a solid is coloured by its tags. */
export function writeSurfaceSvg(data: MeshData, isSolid = false): Uint8Array {
  const { coords } = data;
  const origins = splitQuads(data);
  const seen = new Float64Array(coords.length);
  for (let i = 0; i < coords.length; i += 3) {
    const away = coords[i] * sin(TURN) + coords[i + 1] * cos(TURN);
    seen[i] = coords[i] * cos(TURN) - coords[i + 1] * sin(TURN);
    seen[i + 1] = -away * cos(TILT) - coords[i + 2] * sin(TILT);
    seen[i + 2] = away * sin(TILT) - coords[i + 2] * cos(TILT);
  }
  const box = boundingBox(seen, 3);
  const place = (x: number, y: number) =>
    [x - box[0], y - box[1]].map((length) => Math.round((length * UNITS) / extent(box)));
  const [width, height] = place(box[2], box[3]).map((side) => side + UNITS / 50);
  const normals = faceNormals(seen, origins);
  const plain = data.triangles.length / 3;
  const cornersOf = (cell: number) =>
    cell < plain
      ? [...data.triangles.subarray(3 * cell, 3 * cell + 3)]
      : [...data.quads.subarray(4 * (cell - plain), 4 * (cell - plain + 1))];
  const depths = Float64Array.from(data.regions, (_, cell) => {
    const corners = cornersOf(cell);
    return corners.reduce((sum, v) => sum + seen[3 * v + 2], 0) * (3 / corners.length);
  });
  const hues = new Map(
    [...new Set(isSolid ? data.regions : [])].sort((a, b) => a - b).map((tag, i) => [tag, HUES[i % HUES.length]]),
  );
  const pen = Math.min(8, (0.04 * UNITS) / Math.sqrt(depths.length)).toFixed(2);
  const pathOf = pathMaker(data, (v) => place(seen[3 * v], seen[3 * v + 1]));
  const out = new TextWriter();
  const corner = -UNITS / 100;
  out.line(
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${corner} ${corner} ${width} ${height}" width="${Math.round(width / 10)}">`,
  );
  out.line(`<rect x="${corner}" y="${corner}" width="${width}" height="${height}" fill="#fff"/>`);
  out.line(`<g stroke="#1c2b3a" stroke-width="${pen}" stroke-linejoin="round">`);
  for (const cell of [...depths.keys()].sort((s, u) => depths[u] - depths[s])) {
    const t = cell + Math.max(0, cell - plain);
    // The far side of a solid is hidden.
    if (isSolid && normals[3 * t + 2] > 0) continue;
    const light = Math.round(
      58 + 36 * Math.abs(0.3 * normals[3 * t] + 0.5 * normals[3 * t + 1] + 0.81 * normals[3 * t + 2]),
    );
    out.line(
      `<path d="${pathOf(cornersOf(cell), true)}" fill="hsl(${hues.get(data.regions[cell]) ?? HUES[0]},40%,${light}%)"/>`,
    );
  }
  out.line('</g></svg>');
  return out.bytes();
}
