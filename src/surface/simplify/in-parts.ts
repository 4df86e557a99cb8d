// A large mesh is simplified in parts with frozen seams, and then along the seams. The parts depend on the mesh alone,
// so the result is the same on any number of threads.
import { checkpoint, type JobOptions } from '../../job.js';
import { next } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type Pool, runBatch } from '../../pool.js';
import { partition } from '../../remesh/partition.js';
import { revivePart, TriangleDivision } from '../../remesh/triangle/parts.js';
import type { DiscreteSurface } from '../model/discrete.js';
import { Embedding } from '../sizing/embedding.js';
import { Editor } from './editor.js';
import { Envelope } from './envelope.js';
import { simplify } from './simplify.js';

/** A thread compiles all the code anew, which takes as long as simplifying a part of this many cells. */
const PART_CELLS = 64_000;
/** How many rings of neighbours a frozen seam has kept from being simplified. */
const SEAM_RINGS = 2;

export interface PackedPart {
  part: Mesh;
  links: Int32Array;
}

export interface SimplifyTask extends PackedPart {
  kind: 'simplify';
  settings: { weight: number; tolerance: number; floor: number; byAngle: boolean };
}

export const isWorthParts = (mesh: Mesh) => mesh.triangleCount >= 2 * PART_CELLS;

/** What a thread does with a part. */
export function simplifyPart(surface: DiscreteSurface, task: SimplifyTask): PackedPart {
  const { weight, tolerance, floor, byAngle } = task.settings;
  const part = revivePart(task.part);
  const embedding = new Embedding(part, surface, weight);
  const envelope = new Envelope(embedding, surface, tolerance);
  envelope.unpack([task.links]);
  simplify(new Editor(embedding, envelope, byAngle), envelope, floor, {});
  envelope.pack();
  part.compact();
  // The copy has no spare room.
  return { part: part.clone(), links: envelope.linksOf(part) };
}

/** Like `simplify`, for a compact mesh, which it renumbers. `context` is the surface as plain data. */
export function simplifyInParts(
  editor: Editor,
  envelope: Envelope,
  floor: number,
  options: JobOptions & { pool?: Pool },
  context: object,
): void {
  const { mesh, embedding, byAngle } = editor;
  const { coords, origins: vertices, triangleSlots: slots } = mesh;
  // An even count, so that two threads end together.
  const count = 2 * Math.round(slots / (2 * PART_CELLS));
  const labels = partition(
    { coords, dimension: 3, vertices, corners: 3, slots },
    new Float32Array(slots).fill(1),
    count,
  );
  envelope.pack();
  const division = new TriangleDivision(mesh, new Float64Array(labels), count, () => {});
  const settings = { weight: embedding.weight, tolerance: envelope.tolerance, floor, byAngle };
  const results = runBatch<SimplifyTask, PackedPart>(
    {
      job: 'surface',
      context,
      count: division.count,
      task(index) {
        const part = division.part(index);
        return { kind: 'simplify', part, links: envelope.linksOf(part), settings };
      },
      run: (task) => simplifyPart(embedding.surface as DiscreteSurface, task),
    },
    options.pool,
    (done = 0) => checkpoint(options, 'simplifying in parts', slots, done / division.count),
  );
  const seamVertices = division.join(results.map(({ part }) => part));
  envelope.unpack(seamVertices === undefined ? [] : results.map(({ links }) => links));
  simplify(editor, envelope, floor, options, seamVertices === undefined ? undefined : zoneAround(mesh, seamVertices));
}

/** 1 for the first `count` vertices, and those near them. */
function zoneAround({ origins, vertexSlots, triangleSlots }: Mesh, count: number): Uint8Array {
  const zone = new Uint8Array(vertexSlots).fill(1, 0, count);
  for (let ring = 0; ring < SEAM_RINGS; ring++) {
    const before = zone.slice();
    for (let h = 0; h < 3 * triangleSlots; h++) zone[origins[next(h)]] |= before[origins[h]];
  }
  return zone;
}
