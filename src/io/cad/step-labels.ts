// The names and colours in a STEP file. The kernel's reader drops them, so they are read here, and each face is found
// again by its vertices, which keep the coordinates of their own part.
import { boundingBox3, diagonalOfBox } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { type BrepShape, type Use, usesOf } from './brep.js';

export interface Label {
  name?: string;
  /** As #rrggbb, or the name of a predefined one. */
  colour?: string;
}

export interface FaceLabel extends Label {
  /** Of the solid or shell that it is listed in. */
  body: Label;
}

/** What programs write where there is no name. */
const NO_NAME = /^(none|unnamed|face|solid|shell|open cascade step translator.*|#?\d*)$/i;
/** The sizes of the units that files are written in, in the kernel's millimetres. */
const UNITS = [1, 25.4, 1000, 10, 304.8, 0.001, 0.0254, 100];

class Entities {
  private readonly records = new Map<string, string>();

  constructor(text: string) {
    const bare = text.replace(/'[^']*'|\/\*.*?\*\//gs, (found) => (found[0] === "'" ? found : ''));
    for (const [, id, record] of bare.matchAll(/(#\d+)\s*=\s*([^';]*(?:'[^']*'[^';]*)*);/g))
      this.records.set(id, record.replace(/[\r\n]/g, ''));
  }

  /** Those whose record begins so. */
  all(start: RegExp): string[] {
    return [...this.records].flatMap(([id, record]) => (start.test(record) ? id : []));
  }

  /** Without its strings. */
  code(id: string): string {
    return (this.records.get(id) ?? '').replace(/'[^']*'/g, '');
  }

  links(id: string): string[] {
    return this.code(id).match(/#\d+/g) ?? [];
  }

  /** The entities of a type that are reached from `id` through others of the types `via`. */
  below(id: string, type: RegExp, via: RegExp, seen = new Set<string>()): string[] {
    return this.links(id).flatMap((link) => {
      const record = this.records.get(link) ?? '';
      if (seen.has(link)) return [];
      seen.add(link);
      return type.test(record) ? link : via.test(record) ? this.below(link, type, via, seen) : [];
    });
  }

  name(id: string | undefined, place = 0): string | undefined {
    const quoted = this.records.get(id ?? '')?.match(/(?:'[^']*')+/g)?.[place] ?? '';
    const codes = (digits: string, width: RegExp) =>
      String.fromCharCode(...(digits.match(width) ?? []).map((code) => Number.parseInt(code, 16)));
    const name = quoted
      .slice(1, -1)
      .replaceAll("''", "'")
      .replace(/\\X2\\([\dA-F]*)\\X0\\/g, (_, digits) => codes(digits, /.{4}/g))
      .replace(/\\X\\([\dA-F]{2})/g, (_, digits) => codes(digits, /../g))
      .trim();
    return NO_NAME.test(name) ? undefined : name;
  }

  /** The last three numbers. */
  triple(id: string): number[] {
    return (this.code(id).match(/[-+]?\d[\d.]*(E[-+]?\d+)?/gi) ?? []).slice(-3).map(Number);
  }
}

function coloursOf(entities: Entities): Map<string, string> {
  const colours = new Map<string, string>();
  for (const item of [...entities.all(/^STYLED_ITEM/), ...entities.all(/^OVER_RIDING_STYLED_ITEM/)]) {
    const styled = /\)\s*,\s*(#\d+)/.exec(entities.code(item))?.[1];
    const [colour] = entities.below(
      item,
      /^\w*COLOUR_RGB|^DRAUGHTING_PRE_DEFINED_COLOUR/,
      /^(PRESENTATION|SURFACE|FILL_AREA)_(STYLE|SIDE)/,
    );
    if (!styled || !colour) continue;
    const hex = entities.triple(colour).map((part) =>
      Math.round(255 * part)
        .toString(16)
        .padStart(2, '0'),
    );
    colours.set(styled, hex.length === 3 ? `#${hex.join('')}` : (entities.name(colour) ?? ''));
  }
  return colours;
}

/** The name of the product that each representation shows. */
function productsOf(entities: Entities): Map<string, string | undefined> {
  const names = new Map<string, string | undefined>();
  for (const id of entities.all(/^SHAPE_DEFINITION_REPRESENTATION/)) {
    const [product] = entities.below(id, /^PRODUCT\s*\(/, /^PRODUCT_DEFINITION/);
    if (product) names.set(entities.links(id)[1], entities.name(product, 1) ?? entities.name(product));
  }
  for (const id of entities.all(/^SHAPE_REPRESENTATION_RELATIONSHIP/)) {
    const [a, b] = entities.links(id);
    if (names.has(a) !== names.has(b)) names.set(names.has(a) ? b : a, names.get(a) ?? names.get(b));
  }
  return names;
}

function labelledFaces(entities: Entities): (FaceLabel & { points: number[][] })[] {
  const colours = coloursOf(entities);
  const isBody = /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|SHELL_BASED_SURFACE_MODEL)\s*\(/;
  const names = new Map<string, string | undefined>();
  for (const [representation, product] of productsOf(entities)) {
    const bodies = entities.below(representation, isBody, /^$/);
    for (const body of bodies) names.set(body, bodies.length > 1 ? (entities.name(body) ?? product) : product);
  }
  return entities.all(isBody).flatMap((id) => {
    const body = { name: names.get(id) ?? entities.name(id), colour: colours.get(id) };
    return entities.below(id, /^(ADVANCED_FACE|FACE_SURFACE)/, /^\w*SHELL/).map((face) => ({
      name: entities.name(face) === entities.name(id) ? undefined : entities.name(face),
      colour: colours.get(face),
      body,
      points: entities
        .below(face, /^CARTESIAN_POINT/, /^(FACE_\w*BOUND|\w+_LOOP|ORIENTED_EDGE|EDGE_CURVE|VERTEX_POINT)/)
        .map((point) => entities.triple(point)),
    }));
  });
}

/** The label of each face of `root`, which the kernel has read from the same text. */
export function stepLabels(text: string, root: Use): Map<BrepShape, FaceLabel> {
  const listed = labelledFaces(new Entities(text));
  const faces = new Map(usesOf(root, 'Fa').map((use) => [use.shape, use]));
  const points = [...faces.values()].map((use) => usesOf(use, 'Ve').map(({ shape }) => shape.point as number[]));
  const cell = 1e-5 * diagonalOfBox(boundingBox3(points.flat(2))) || 1;
  const keyOf = (point: number[], unit = 1) => point.map((x) => Math.floor((unit * x) / cell + 0.37)).join();
  const keys = points.map((list) => new Set(list.map((point) => keyOf(point))));
  const all = new Set(keys.flatMap((set) => [...set]));
  const samples = listed.flatMap((face) => face.points.slice(0, 1));
  const hits = UNITS.map((unit) => samples.filter((point) => all.has(keyOf(point, unit))).length);
  const unit = UNITS[hits.indexOf(Math.max(...hits))];

  const listedAt = new Map<string, number[]>();
  const listedKeys = listed.map((face) => new Set(face.points.map((point) => keyOf(point, unit))));
  for (const [i, set] of listedKeys.entries()) for (const key of set) addTo(listedAt, key, i);
  const taken = new Set<number>();
  const labels = new Map<BrepShape, FaceLabel>();
  for (const [f, shape] of [...faces.keys()].entries()) {
    const shared = new Map<number, number>();
    for (const key of keys[f]) for (const i of listedAt.get(key) ?? []) shared.set(i, (shared.get(i) ?? 0) + 1);
    // Faces with the same vertices, as the halves of a cylinder are, come in the same order in both.
    const rank = ([i, count]: [number, number]) =>
      count / (keys[f].size + listedKeys[i].size - count) - (taken.has(i) ? 1e-3 : 0);
    const [best] = [...shared].sort((p, q) => rank(q) - rank(p) || p[0] - q[0]);
    if (!best) continue;
    taken.add(best[0]);
    labels.set(shape, listed[best[0]]);
  }
  return labels;
}
