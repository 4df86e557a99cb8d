import { type Point3, point3At } from '../geometry/space.js';
import type { Triangle, Vertex } from '../mesh/triangle/handles.js';
import { borderLoops } from '../mesh/triangle/sides.js';
import { crossingTriangles } from './contact.js';
import { Facet } from './facet.js';
import { piecesOf } from './reconstruct/reconstruct.js';
import type { Samples } from './samples.js';
import { cutInside, joinWounds, lidOf, operate, trianglesRound, woundsOf } from './surgery.js';
import { survey } from './survey.js';

/** The pieces, borders and handles of a surface. The genus is the sum over the pieces. */
export interface Topology {
  pieces: number;
  borders: number;
  genus: number;
}

/** One cut and its closing. */
export interface Surgery {
  /** A `merge` joins parts that touch, or moves on the seam of earlier ones. A `pinch` parts a neck. */
  kind: 'merge' | 'pinch';
  at: Point3;
  /** The volume after it less that before, in which an overlap counts twice. */
  volumeChange: number;
}

export function topologyOf(samples: Samples): Topology {
  const { mesh } = samples;
  const loops = borderLoops(mesh);
  const sets = piecesOf(mesh);
  const vertices = [...Array(samples.count).keys()].filter((v) => !samples.isWaiting(v));
  const pieces = vertices.filter((v) => sets.find(v) === v).length;
  const euler = vertices.length - (mesh.triangleCount + loops.flat().length) / 2;
  return { pieces, borders: loops.length, genus: pieces - (euler + loops.length) / 2 };
}

/** In mean edges: how far from a contact the cuts that are tried reach, and the width at which a neck parts. */
const REACHES = [1.2, 1.7, 2.3, 3, 4];
const NECK = 0.9;
/** A triangle on such a neck is this far from its corners' normals, or has a side this short. */
const [NECK_FIT, NECK_SIDE] = [0.9, 0.4];

/** Merges parts that touch, and parts necks. `restore` mends the angles of the mesh. */
export class Surgeon {
  private readonly scale: number;

  constructor(
    private readonly samples: Samples,
    private readonly restore: () => void,
  ) {
    this.scale = samples.edgeLengths().mean;
  }

  /** Cuts ever wider round these triangles, until the closed wound crosses nothing. */
  merge(triangles: Triangle[]): Surgery | undefined {
    const { samples, scale } = this;
    const seeds = triangles.flatMap((t) => [...samples.mesh.origins.subarray(3 * t, 3 * t + 3)]);
    for (const reach of REACHES) {
      const cut = trianglesRound(samples, seeds, (reach - 1) * scale);
      if (!woundsOf(samples.mesh, cut)) return undefined;
      cutInside(samples, cut);
      const rings = woundsOf(samples.mesh, cut);
      const added = rings && joinWounds(samples, rings, cut, 4 * reach * scale);
      const done = added && this.attempt('merge', seeds[0], cut, added);
      if (done) return done;
    }
    return undefined;
  }

  /** Parts one neck, if there is any: a place where a small cut leaves two rings. */
  pinch(): Surgery | undefined {
    const { samples, scale } = this;
    const { mesh } = samples;
    const facet = new Facet();
    const seeds = new Set<Vertex>();
    for (let t = 0; t < mesh.triangleSlots; t++) {
      if (!mesh.hasTriangle(t)) continue;
      const { ab, bc, ca } = samples.measure(t, facet);
      if (facet.fit(samples.normals) < NECK_FIT || Math.min(ab, bc, ca) < (NECK_SIDE * scale) ** 2)
        seeds.add(mesh.origins[3 * t]);
    }
    for (const seed of seeds) {
      const cut = trianglesRound(samples, [seed], NECK * scale);
      if (woundsOf(mesh, new Set(cut))?.length !== 2 || !this.isThin(seed, cut)) continue;
      cutInside(samples, cut);
      const lids = woundsOf(mesh, cut)?.map((ring) => lidOf(samples, ring, cut));
      const done = lids && !lids.includes(undefined) && this.attempt('pinch', seed, cut, lids.flat() as Vertex[]);
      if (done) return done;
    }
    return undefined;
  }

  /** Whether vertices within the width of a neck go all the way round it. */
  private isThin(seed: Vertex, cut: Set<Triangle>): boolean {
    const { samples } = this;
    const { origins } = samples.mesh;
    const isNear = (v: Vertex) => samples.gap(v, seed) <= NECK * this.scale;
    const [vertices, edges] = [new Set<Vertex>(), new Set<string>()];
    let faces = 0;
    for (const t of cut) {
      const near = [...origins.subarray(3 * t, 3 * t + 3)].filter(isNear).sort((p, q) => p - q);
      for (const [i, v] of near.entries()) {
        vertices.add(v);
        for (const w of near.slice(0, i)) edges.add(`${w} ${v}`);
      }
      if (near.length === 3) faces++;
    }
    return vertices.size - edges.size + faces < 1;
  }

  private attempt(kind: Surgery['kind'], seed: Vertex, cut: Set<Triangle>, added: Vertex[]): Surgery | undefined {
    const { samples } = this;
    const { mesh, homes, retired } = samples;
    const volume = () => survey(samples).state.volume ?? 0;
    const before = volume();
    if (!operate(samples, cut, added)) return undefined;
    this.restore();
    if (crossingTriangles(samples.mesh).length === 0)
      return { kind, at: point3At(mesh.coords, seed), volumeChange: volume() - before };
    Object.assign(samples, { mesh, homes, retired });
    samples.updateNormals();
    return undefined;
  }
}
