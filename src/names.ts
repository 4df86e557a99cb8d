// Matches the names that people and their programs give to columns and fields.

/** A name without its case, its unit in brackets, and all but letters and digits. */
export function plainName(name: string): string {
  return name
    .slice(0, 200)
    .toLowerCase()
    .replace(/\(.*\)|\[.*\]|[^a-z\d]/g, '');
}

const UNIT = /[\s_/,-]+(?:in[\s_])?([kcmuµμn]?m(?:\^?2|²)?|met(?:er|re)s?|microns?|ft|feet|m?d|darcy)$/i;
/** A shapefile's table cuts names to this many letters. */
const DBASE_LENGTH = 10;

/** The unit at the end of a name, as in `Aperture (mm)` or `aperture_mm`. */
function unitOf(name: string): string | undefined {
  const text = name.slice(0, 200).trim();
  return (/[([]\s*([^()[\]]*?)\s*[)\]]$/.exec(text) ?? UNIT.exec(text))?.[1];
}

/** A name without a unit that follows it, as in `x0_m`. */
export function withoutUnit(name: string): string {
  return name.slice(0, 200).trim().replace(UNIT, '');
}

/** Whether `name` stands for `wanted`, whatever its case, its unit or its truncation in a shapefile. */
export function standsFor(name: string, wanted: string): boolean {
  if (name.length === DBASE_LENGTH && wanted.toLowerCase().startsWith(name.toLowerCase())) return true;
  return [name, withoutUnit(name)].some((form) => plainName(form) === plainName(wanted));
}

/** The place of the name that stands for `wanted`, or −1. The exact one goes first. */
export function findName(names: readonly string[], wanted: string): number {
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => standsFor(name, wanted));
}

/** A name that may have been meant for `wanted`: a misspelling, a beginning of it, or a longer name with it inside. */
export function nearMiss(names: readonly string[], wanted: string): string | undefined {
  const goal = plainName(wanted);
  return names.find((name) => {
    const plain = plainName(withoutUnit(name));
    return (
      plain.includes(goal) ||
      (plain.length > 2 && goal.startsWith(plain)) ||
      (plain.length > 3 && editDistance(plain, goal) <= 2)
    );
  });
}

/** Why the column or field for `wanted` may not be what its author meant: its unit is not SI, or only a near miss is there. */
export function doubtAbout(names: readonly string[], wanted: string): string | undefined {
  const name = names[findName(names, wanted)] ?? nearMiss(names, wanted);
  if (name === undefined) return undefined;
  const quoted = JSON.stringify(name.slice(0, 40));
  if (!standsFor(name, wanted)) return `${quoted} is not used: if it is the ${wanted}, call it so`;
  const unit = unitOf(name);
  if (unit && !/^(m(\^?2|²)?|met(er|re)s?)$/i.test(unit))
    return `${quoted} is taken as it is: its unit is not converted, and must fit the others`;
  return undefined;
}

/** Levenshtein's distance. */
export function editDistance(a: string, b: string): number {
  let row = [...Array(b.length + 1).keys()];
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + +(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** Whether a column or field holds what `flow` takes from a fracture or a rock, so that it must be numbers. */
export function isRockProperty(name: string): boolean {
  return standsFor(name, 'aperture') || standsFor(name, 'permeability');
}

/** Whether a text is one of the usual ways to say that there is no value. */
export function saysMissing(text: string): boolean {
  return /^(|[-–—?.]+|#?n\/?a|n\.?[ad]\.?|nan|null|none|nil|nodata|missing|unknown)$/i.test(text.trim());
}
