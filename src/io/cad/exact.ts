// STEP and BREP as one conforming mesh, with the exact faces and edges that it stands for.

import { mat4 } from 'gl-matrix';
import type { OpenCascadeInstance } from 'replicad-opencascadejs';
import { InputError } from '../../errors.js';
import { composed, newPlacement } from '../../geometry/exact/transform.js';
import { type Box3, dotRows } from '../../geometry/space.js';
import { type CadMesh, partFields } from '../../mesh/cad-mesh.js';
import { faceNormals, passThrough, selfIntersections } from '../../mesh/crossings.js';
import { meshData } from '../../mesh/data.js';
import { readBrep, type Use, useKey, usesOf } from './brep.js';
import { type Description, KernelModel } from './kernel.js';
import { type FaceLabel, stepLabels } from './step-labels.js';
import { Tessellation } from './tessellation.js';

export interface ExactReading {
  format: 'step' | 'brep';
  /** The deflection, in the kernel's unit, for a model with this box. */
  deflectionFor: (box: Box3) => number;
  angle: number;
  /** The length of the kernel's unit in that of the result. */
  scale: number;
  warn: (message: string) => void;
}

/** The faces of each solid, and then the loose ones. */
function bodiesOf(root: Use): Use[][] {
  return [...usesOf(root, 'So').map((solid) => usesOf(solid, 'Fa')), usesOf(root, 'Fa', 'So')];
}

/** What a use of a face in the file is called, and the part that it belongs to. */
interface Origin {
  name: string;
  part: number;
}

function originsOf(root: Use, labels?: Map<Use['shape'], FaceLabel>) {
  const solids = usesOf(root, 'So').map(useKey);
  const numbers = new Map([...new Set(solids)].map((key, i) => [key, i + 1]));
  const parts = [...solids.map((key) => numbers.get(key) as number), numbers.size + 1];
  const partNames = new Map<number, string>();
  const faces = bodiesOf(root).flatMap((uses, body) => {
    const part = parts[body];
    const own = uses.map(({ shape }) => labels?.get(shape)).find(Boolean)?.body;
    const title = `${own?.name ?? 'part'} ${part}`;
    partNames.set(part, own?.colour && !own.name ? `${title} ${own.colour}` : title);
    return uses.map(({ shape }, i): Origin => {
      const { name, colour } = labels?.get(shape) ?? {};
      return { part, name: name ?? `${title} face ${i + 1}${colour ? ` ${colour}` : ''}` };
    });
  });
  return { faces, parts, partNames };
}

function assemble(
  description: Description,
  origins: ReturnType<typeof originsOf>,
  scale: number,
  root = readBrep(description.text),
) {
  const placement = composed(mat4.fromScaling(newPlacement(), [scale, scale, scale]), root.placement);
  const faces = new Map<string, { use: Use; name: string; part: number; neighbour: number; isInner?: boolean }>();
  const bodies = bodiesOf({ ...root, placement });
  let count = 0;
  for (const [body, uses] of bodies.entries()) {
    const isLoose = body === bodies.length - 1;
    const part = origins.parts[isLoose ? origins.parts.length - 1 : (description.solids?.[body] ?? body)] ?? 0;
    for (const use of uses) {
      const name = origins.faces[description.faces?.[count] ?? count]?.name ?? `face ${count + 1}`;
      count++;
      const known = faces.get(useKey(use));
      if (!known) faces.set(useKey(use), { use, name, part, neighbour: use.sense === 'i' && !isLoose ? part : 0 });
      else if (isLoose || known.use.sense === use.sense) continue;
      // Where solids overlap, the piece that they share has gone to the first, and no face parts it from the rest.
      else if (known.part === part) known.isInner = description.solids !== undefined;
      else if (known.part < part) known.neighbour = part;
      else Object.assign(known, { use, name, part, neighbour: known.part });
    }
  }
  const tessellation = new Tessellation();
  const kept = [...faces.values()].filter(({ isInner }) => !isInner);
  const failed = kept.filter(({ use }) => !use.shape.triangulation).map(({ name }) => name);
  const meshed = kept.filter(({ use }) => use.shape.triangulation);
  for (const { use } of meshed) if (use.shape.triangulation) tessellation.add(use, use.shape.triangulation);
  const { coords, triangles, regions } = tessellation;
  const corners = tessellation.corners();
  const data = meshData({
    dimension: 3,
    coords,
    triangles,
    regions,
    regionNames: new Map(meshed.map(({ name }, i) => [i + 1, name])),
    vertexAttributes: corners.includes(1) ? [{ name: 'corner', components: 1, values: corners }] : [],
    cellAttributes: partFields(
      regions.map((region) => meshed[region - 1].part),
      regions.map((region) => meshed[region - 1].neighbour),
      origins.partNames,
    ),
  });
  return { ...data, exact: tessellation.geometry(), failed };
}

/** Whether two parts pass through each other by more than the deflection of their triangles can account for. */
function overlaps(
  { coords, triangles, cellAttributes: [{ values: parts }] }: Omit<CadMesh, 'deviation'>,
  depth: number,
): boolean {
  const normals = faceNormals(coords, triangles);
  const isParallel = (s: number, t: number) => dotRows(normals, s, normals, t) > 0.999;
  const pairs = selfIntersections(coords, triangles);
  return pairs.some((s, i) => {
    const t = pairs[i ^ 1];
    return (
      i % 2 === 0 && parts[s] !== parts[t] && (passThrough(coords, triangles, normals, s, t, depth) || isParallel(s, t))
    );
  });
}

/** Gives nothing, with a warning, if a face cannot be tessellated. */
export function readExact(oc: OpenCascadeInstance, bytes: Uint8Array, reading: ExactReading): CadMesh | undefined {
  const { format, angle, scale, warn } = reading;
  const model = new KernelModel(oc, format, bytes);
  const deflection = reading.deflectionFor(model.box);
  const given = readBrep(model.given());
  const origins = originsOf(given, format === 'step' ? stepLabels(new TextDecoder().decode(bytes), given) : undefined);
  const attempt = (solids: Parameters<KernelModel['describe']>[2]) => {
    const description = model.describe(deflection, angle, solids);
    return description && assemble(description, origins, scale);
  };
  let result = model.mayTouch() ? attempt('touching') : attempt('apart');
  if (!result || (origins.partNames.size > 1 && overlaps(result, 2 * scale * deflection))) {
    const cut = attempt('overlapping');
    if (!cut) warn('the CAD kernel cannot join its solids, so those that touch are not made to conform');
    else if (cut.regionNames.size !== result?.regionNames.size)
      warn('some of its solids overlap: what two of them share goes to the one that is listed first');
    result = cut ?? result ?? attempt('apart');
  }
  if (!result) throw new InputError('it holds no faces that can be read');
  const { failed, ...mesh } = result;
  if (failed.length === 0) return { ...mesh, deviation: scale * deflection };
  warn(`the exact CAD kernel cannot tessellate ${failed[0]}, so all faces are only tessellated, by the other one`);
  return undefined;
}
