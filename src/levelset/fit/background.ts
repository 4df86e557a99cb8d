import { triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { Locator } from '../../mesh/triangle/locator.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { leastSineOf, lengthOf } from '../triangles.js';

/** The size and shape that a mesh had, which the cells made from it are held to. */
export class Background {
  private readonly locator: Locator;
  /** Per vertex, the sine of the least angle round it; 0 until it is asked for. */
  private readonly sines: Float64Array;

  constructor(private readonly mesh: Mesh) {
    this.locator = new Locator(mesh);
    this.sines = new Float64Array(mesh.vertexSlots);
  }

  /** The edges of the triangle at a point, and the sine of the least angle in it and those that touch it. */
  at(x: number, y: number): { shortest: number; longest: number; sine: number } {
    const { mesh } = this;
    const t = this.locator.locate(x, y);
    const sides = [3 * t, 3 * t + 1, 3 * t + 2];
    const lengths = sides.map((h) => lengthOf(mesh, h));
    const sine = Math.min(...sides.map((h) => this.sineAround(mesh.origins[h])));
    return { shortest: Math.min(...lengths), longest: Math.max(...lengths), sine };
  }

  private sineAround(v: Vertex): number {
    const { mesh, sines } = this;
    sines[v] ||= spokesOf(mesh, v).reduce((least, h) => Math.min(least, leastSineOf(mesh, triangleOf(h))), 1);
    return sines[v];
  }
}
