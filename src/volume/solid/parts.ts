import { point3At } from '../../geometry/space.js';
import { indices } from '../../lists.js';
import { pickValues } from '../../mesh/attributes.js';
import { NEIGHBOUR } from '../../mesh/cad-mesh.js';
import { PART } from '../../mesh/crossings.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import type { Vertex } from '../../mesh/triangle/handles.js';

/** An assembly holds a face between two solids once. This gives the solid in front a turned copy, and each its own vertices, so that each is closed. */
export function withClosedParts(data: MeshData): MeshData {
  const [parts, neighbours] = [PART, NEIGHBOUR].map(
    (wanted) => data.cellAttributes.find(({ name }) => name === wanted)?.values,
  );
  if (!parts || !neighbours || data.quads.length > 0) return data;
  const shared = indices(parts.length).filter((t) => neighbours[t] > 0 && neighbours[t] !== parts[t]);
  const rows = [...parts.keys(), ...shared];
  const owners = [...parts, ...Array.from(shared, (t) => neighbours[t])];
  const cellAttributes = pickValues(data.cellAttributes, rows);
  cellAttributes.find(({ name }) => name === PART)?.values.set(owners);
  const turned = [...shared].flatMap((t) => [2, 1, 0].map((k) => data.triangles[3 * t + k]));
  const sources = [...indices(data.coords.length / 3)];
  const copies = new Map<Vertex, Map<number, Vertex>>();
  const triangles = [...data.triangles, ...turned].map((v, h) => {
    const owner = owners[(h / 3) | 0];
    const own = copies.get(v) ?? new Map([[owner, v]]);
    if (!own.has(owner)) own.set(owner, sources.push(v) - 1);
    copies.set(v, own);
    return own.get(owner) as Vertex;
  });
  return meshData({
    ...data,
    coords: sources.flatMap((v) => point3At(data.coords, v)),
    triangles,
    regions: rows.map((t) => data.regions[t]),
    vertexAttributes: pickValues(data.vertexAttributes, sources),
    cellAttributes,
  });
}
