// The map between compacted and physical depth: equation 4 of Giovanardi, Scotti, Formaggia and Ruffo, "A general
// framework for the simulation of geochemical compaction" (2015).

/** dz/dξ at a compacted depth ξ: how much thicker the rock is there than its inert solid alone. */
export type Stretch = (depth: number) => number;

/** The stretch of rock whose solid has a reactive share that was `initial` and is now `reactive`. */
export function stretchOf(porosity: number, reactive = 0, initial = 0): number {
  return (1 - initial + reactive) / ((1 - initial) * (1 - porosity));
}

/** Nodes and weights of the five-point Gauss–Legendre rule. */
const GAUSS = [
  [0, 128 / 225],
  ...[-1, 1].flatMap((side) =>
    [-1, 1].map((sign) => [
      (side * Math.sqrt(5 + 2 * sign * Math.sqrt(10 / 7))) / 3,
      (322 - 13 * sign * Math.sqrt(70)) / 900,
    ]),
  ),
];
const MOST_HALVINGS = 40;

function gauss(f: Stretch, from: number, span: number): number {
  let sum = 0;
  for (const [node, weight] of GAUSS) sum += weight * f(from + (span * (1 + node)) / 2);
  return (sum * span) / 2;
}

/** The physical thickness of the rock whose inert solid is `solid` thick and starts at the compacted depth `from`. */
export function physicalThickness(stretch: Stretch, from: number, solid: number): number {
  if (solid === 0) return 0;
  const whole = gauss(stretch, from, solid);
  // The budget ends the search on a law that is rough everywhere.
  let budget = 50 * MOST_HALVINGS;
  const refined = (start: number, span: number, coarse: number, halvings: number): number => {
    const [upper, lower] = [gauss(stretch, start, span / 2), gauss(stretch, start + span / 2, span / 2)];
    if (halvings === MOST_HALVINGS || --budget < 0 || Math.abs(upper + lower - coarse) <= 1e-14 * Math.abs(whole))
      return upper + lower;
    return refined(start, span / 2, upper, halvings + 1) + refined(start + span / 2, span / 2, lower, halvings + 1);
  };
  return refined(from, solid, whole, 0);
}

/** The inverse of `physicalThickness`: the inert solid in rock of this thickness. */
export function compactedThickness(stretch: Stretch, from: number, thickness: number): number {
  let [low, high, solid] = [0, Infinity, thickness / stretch(from)];
  // Newton's method, which bisects where a step would leave the bracket.
  for (let step = 0; step < 100; step++) {
    const excess = physicalThickness(stretch, from, solid) - thickness;
    if (Math.abs(excess) <= 2e-15 * thickness) break;
    if (excess > 0) high = solid;
    else low = solid;
    const next = solid - excess / stretch(from + solid);
    solid = next > low && next < high ? next : high < Infinity ? (low + high) / 2 : solid;
  }
  return solid;
}
