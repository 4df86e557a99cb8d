// The field of Gorman et al. (2013), with a period of 52 steps.
export const front = (step) => (u, v) => {
  const [x, y, phase] = [2 * u - 1, 2 * v - 1, (2 * Math.PI * step) / 52];
  return 0.1 * Math.sin(50 * x + phase) + Math.atan(-0.1 / (2 * x - Math.sin(5 * y + phase)));
};
