// Planar domains in the manner of Kim's three cases, whose own geometry is not published.
const box = (x0, y0, x1, y1, size) =>
  [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ].flatMap(([x, y], i, corners) => {
    const [u, v] = corners[(i + 1) % 4];
    const count = Math.round(Math.hypot(u - x, v - y) / size);
    return Array.from({ length: count }, (_, k) => [x + ((u - x) * k) / count, y + ((v - y) * k) / count]);
  });

function circle(x, y, radius, size) {
  const count = Math.round((2 * Math.PI * radius) / size);
  return Array.from({ length: count }, (_, k) => [
    x + radius * Math.cos((2 * Math.PI * k) / count),
    y + radius * Math.sin((2 * Math.PI * k) / count),
  ]);
}

/** The first ring is the outline, with tag 1; the holes have the tags 2, 3 and so on. */
function domain(rings) {
  const [points, segments] = [[], []];
  rings.forEach((ring, r) => {
    for (let i = 0; i < ring.length; i++)
      segments.push([points.length + i, points.length + ((i + 1) % ring.length), r + 1]);
    points.push(...ring);
  });
  const centre = (ring) => [0, 1].map((k) => ring.reduce((sum, point) => sum + point[k], 0) / ring.length);
  return { points, segments, holes: rings.slice(1).map(centre) };
}

/** A bar of 6 × 0.4 in a box of 10 × 6, whose ends are bent up by `rise`. */
export const bar = (size, rise) => ({
  size,
  domain: domain([box(-5, -3, 5, 3, size), box(-3, -1.2, 3, -0.8, size)]),
  boundary: [{ tag: 2, to: (x, y) => [x, y + (rise * x * x) / 9] }],
});

/** A cylinder of diameter 1 in a channel of 10 × 3, moved along it by `shift`. */
export const cylinder = (size, shift) => ({
  size,
  domain: domain([box(0, 0, 10, 3, size), circle(3, 1.5, 0.5, size)]),
  boundary: [{ tag: 2, to: (x, y) => [x + shift, y] }],
});

/** Twelve discs of three sizes in a box of 10 × 8. Rows move by `shift` in opposite directions. */
export function particles(size, shift) {
  const discs = Array.from({ length: 12 }, (_, i) => [2 + 2 * (i % 4), 1.8 + 2.2 * (i >> 2), 0.3 + 0.1 * (i % 3)]);
  return {
    size,
    domain: domain([box(0, 0, 10, 8, size), ...discs.map((disc) => circle(...disc, size))]),
    boundary: discs.map((_, i) => ({ tag: i + 2, to: (x, y) => [x + (i & 4 ? shift : -shift), y] })),
  };
}
