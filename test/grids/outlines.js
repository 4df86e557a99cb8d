const polar = (count, radius) =>
  Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    return [radius(angle, i) * Math.cos(angle), radius(angle, i) * Math.sin(angle)];
  });
const pairs = (...xy) => xy.flatMap((x, i) => (i % 2 ? [] : [[x, xy[i + 1]]]));

/** A square with a round knob on two sides and a round socket in the others. */
function puzzle() {
  return [1, -1, 1, -1].flatMap((way, side) => {
    const knob = Array.from({ length: 41 }, (_, i) => {
      const angle = 0.6 + ((2 * Math.PI - 1.2) * i) / 40;
      return [-0.32 * Math.sin(angle), -1 - way * 0.32 * (Math.cos(0.6) - Math.cos(angle))];
    });
    const [c, s] = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ][side];
    return [[-1, -1], ...knob].map(([x, y]) => [c * x - s * y, s * x + c * y]);
  });
}

function spiral(turns) {
  const bank = (offset) =>
    Array.from({ length: 120 * turns + 1 }, (_, i) => {
      const [angle, radius] = [(Math.PI * i) / 60, 0.5 + i / 120 + offset];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
  return [...bank(0.7), ...bank(0).reverse()];
}

export const OUTLINES = {
  disc: polar(200, () => 1),
  star: polar(10, (_, i) => (i % 2 ? 0.38 : 1)),
  flower: polar(400, (angle) => 1 + 0.6 * Math.cos(7 * angle)),
  horseshoe: pairs(0, 0, 3, 0, 3, 4, 2, 4, 2, 1, 1, 1, 1, 4, 0, 4),
  puzzle: puzzle(),
  comb: pairs(
    0,
    0,
    9,
    0,
    9,
    7,
    8,
    7,
    8,
    2,
    7,
    2,
    7,
    7,
    6,
    7,
    6,
    2,
    5,
    2,
    5,
    7,
    4,
    7,
    4,
    2,
    3,
    2,
    3,
    7,
    2,
    7,
    2,
    2,
    1,
    2,
    1,
    7,
    0,
    7,
  ),
  spiral: spiral(1.5),
};
