/** Seeded draws. The same kind and seed give the same job on every machine. */
export function randomOf(kind, seed) {
  let state = [...`${kind} ${seed}`].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619), 1);
  const unit = () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) / 2 ** 32;
  };
  const between = (low, high) => low + (high - low) * unit();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  return {
    unit,
    between,
    whole,
    /** Three decimals, to keep formulas readable. */
    round: (low, high) => Number(between(low, high).toFixed(3)),
    spread: (low, high) => low * (high / low) ** unit(),
    tiny: () => between(-1, 1) * 10 ** -whole(3, 16),
    chance: (share) => unit() < share,
    pick: (...items) => items[whole(0, items.length - 1)],
    maybe: (value, share = 0.3) => (unit() < share ? value : undefined),
    some: (least, most, make) => Array.from({ length: whole(least, most) }, (_, i) => make(i)),
  };
}
