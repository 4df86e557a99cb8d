import { addTo } from '../../lists.js';
import { NONE, type Vertex } from '../triangle/handles.js';

const NO_LINES: readonly number[] = [];

/** Tagged edges, by their vertices: few edges have a tag, and an edge has no handle among tetrahedra. Tags are 0 or more. */
export class Lines {
  constructor(readonly byVertex = new Map<Vertex, number[]>()) {}

  /** The far end and the tag of each line at `v`, in turn. */
  at(v: Vertex): readonly number[] {
    return this.byVertex.get(v) ?? NO_LINES;
  }

  /** NONE if ab is no line. */
  tagOf(a: Vertex, b: Vertex): number {
    const list = this.at(a);
    for (let i = 0; i < list.length; i += 2) if (list[i] === b) return list[i + 1];
    return NONE;
  }

  /** A line that is there keeps its tag. */
  add(a: Vertex, b: Vertex, tag: number): void {
    if (a === b || this.tagOf(a, b) !== NONE) return;
    this.attach(a, b, tag);
    this.attach(b, a, tag);
  }

  remove(a: Vertex, b: Vertex): void {
    this.detach(a, b);
    this.detach(b, a);
  }

  /** Puts `v` into ab, if that is a line. */
  split(a: Vertex, b: Vertex, v: Vertex): void {
    const tag = this.tagOf(a, b);
    if (tag === NONE) return;
    this.remove(a, b);
    this.add(a, v, tag);
    this.add(v, b, tag);
  }

  /** Hands the lines of `gone` to `kept`. */
  merge(gone: Vertex, kept: Vertex): void {
    for (let list = this.at(gone); list.length > 0; list = this.at(gone)) {
      const [far, tag] = list;
      this.remove(gone, far);
      this.add(kept, far, tag);
    }
  }

  /** Each line once, as its ends and its tag. */
  list(): [a: Vertex, b: Vertex, tag: number][] {
    const found: [Vertex, Vertex, number][] = [];
    for (const [a, list] of this.byVertex)
      for (let i = 0; i < list.length; i += 2) if (a < list[i]) found.push([a, list[i], list[i + 1]]);
    return found;
  }

  /** The lines under new vertex numbers. Those with an end that has none go. */
  renumbered(places: ArrayLike<number>): Lines {
    const lines = new Lines();
    for (const [a, b, tag] of this.list())
      if (places[a] !== NONE && places[b] !== NONE) lines.add(places[a], places[b], tag);
    return lines;
  }

  private attach(v: Vertex, far: Vertex, tag: number): void {
    addTo(this.byVertex, v, far);
    addTo(this.byVertex, v, tag);
  }

  private detach(v: Vertex, far: Vertex): void {
    const list = this.byVertex.get(v) ?? [];
    for (let i = 0; i < list.length; i += 2) if (list[i] === far) list.splice(i, 2);
    if (list.length === 0) this.byVertex.delete(v);
  }
}
