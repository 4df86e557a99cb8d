import { log10, pow } from '../geometry/elementary.js';
import type { Point } from '../geometry/plane.js';
import { escapeXml } from '../io/scan/text.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [640, 420, 70, 616, 40, 372];
const COLOURS = ['#0072b2', '#d55e00', '#009e73'];

/** Round ticks that span the values, and the share of the way along the axis for a value. */
function axisOf(values: number[], scale: 'log' | 'linear') {
  const to = scale === 'log' ? log10 : (value: number) => value;
  const [low, high] = [Math.min, Math.max].map((pick) =>
    to(values.length > 0 ? values.reduce((a, b) => pick(a, b)) : 1),
  );
  const span = high - low || 1;
  const power = pow(10, Math.floor(log10(span / 2)));
  const step = scale === 'log' ? Math.ceil(span / 8) : power * (span / power > 10 ? 2 : 1);
  const first = Math.floor(low / step);
  const count = Math.max(1, Math.ceil(high / step) - first);
  const ticks = Array.from({ length: count + 1 }, (_, i) => (first + i) * step).map((at) =>
    scale === 'log' ? pow(10, at) : at,
  );
  return { ticks, share: (value: number) => (to(value) / step - first) / count };
}

/** An SVG plot of curves with a logarithmic y axis. Points that such an axis cannot show are left out. */
export function writePlot(xName: string, xScale: 'log' | 'linear', given: { name: string; points: Point[] }[]): string {
  const curves = given.map(({ name, points }) => ({ name, points: points.filter(([, y]) => y > 0) }));
  const all = curves.flatMap(({ points }) => points);
  const [across, up] = [
    axisOf(
      all.map(([x]) => x),
      xScale,
    ),
    axisOf(
      all.map(([, y]) => y),
      'log',
    ),
  ];
  const x = (value: number) => (LEFT + (RIGHT - LEFT) * across.share(value)).toFixed(1);
  const y = (value: number) => (BOTTOM - (BOTTOM - TOP) * up.share(value)).toFixed(1);
  const label = (value: number) => Number(value.toPrecision(10));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" fill="#1c2b3a">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...across.ticks.map(
      (tick) =>
        `<path d="M${x(tick)} ${TOP}V${BOTTOM}" stroke="#ddd"/><text x="${x(tick)}" y="${BOTTOM + 18}" text-anchor="middle">${label(tick)}</text>`,
    ),
    ...up.ticks.map(
      (tick) =>
        `<path d="M${LEFT} ${y(tick)}H${RIGHT}" stroke="#ddd"/><text x="${LEFT - 8}" y="${y(tick)}" dy="4" text-anchor="end">${label(tick)}</text>`,
    ),
    `<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 10}" text-anchor="middle">${escapeXml(xName)}</text>`,
    ...curves.flatMap(({ name, points }, i) => [
      `<g fill="${COLOURS[i % COLOURS.length]}"><text x="${LEFT + 150 * i}" y="24">● ${escapeXml(name)}</text>`,
      `<polyline points="${points.map(([a, b]) => `${x(a)},${y(b)}`).join(' ')}" fill="none" stroke="${COLOURS[i % COLOURS.length]}" stroke-width="2"/>`,
      `${points.length > 60 ? '' : points.map(([a, b]) => `<circle cx="${x(a)}" cy="${y(b)}" r="3"/>`).join('')}</g>`,
    ]),
    '</svg>\n',
  ].join('\n');
}
