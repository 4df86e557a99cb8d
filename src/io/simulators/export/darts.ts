// Gmsh files with the physical tags of open-DARTS's fracture network models. Its reader refuses any tag that the
// model has not listed, so there are no others.
import { POINT } from '../../../mesh/attributes.js';
import type { MeshData } from '../../../mesh/data.js';
import type { VolumeCells } from '../../../mesh/volume-cells.js';
import { writeGmsh } from '../../gmsh/write.js';
import { csv, type Export, elementsOf, groupTable, numbering, refusePolygons, withFacets } from './facets.js';

const [FIRST_MATRIX, FIRST_FRACTURE] = [9991, 90_000];
/** Tags 1 to 6: Z+, Z−, Y−, X+, Y+ and X−. */
const SIDES = ['top', 'bottom', 'front', 'right', 'back', 'left'];

/** `data` is a volume mesh. */
export function exportDarts(data: MeshData): Export {
  refusePolygons(data, 'DARTS');
  const { cells, facets } = elementsOf(data);
  const [sideOf, fractureOf] = [numbering<string>(), numbering<number>()];
  for (const name of SIDES) sideOf(name);
  const zones = [...new Set(cells.map(({ tag }) => tag))].sort((p, q) => p - q);
  const matrix = cells.map((from) => ({
    from,
    tag: FIRST_MATRIX + zones.indexOf(from.tag),
    name: `matrix_${zones.indexOf(from.tag) + 1}`,
  }));
  const faces = facets.flatMap((from) => {
    if (from.role === 'boundary') return { ...from, from, tag: sideOf(from.name) + 1 };
    return from.role === 'fracture'
      ? { ...from, from, tag: FIRST_FRACTURE + fractureOf(from.tag), name: `fracture_${fractureOf(from.tag)}` }
      : [];
  });
  const volume = {
    ...(data.volume as VolumeCells),
    regions: Int32Array.from(matrix, ({ tag }) => tag),
    regionNames: new Map(matrix.map(({ tag, name }) => [tag, name])),
  };
  const vertexAttributes = data.vertexAttributes.filter(({ name }) => name !== POINT);
  const files = new Map([
    ['', writeGmsh(withFacets({ ...data, volume, vertexAttributes }, faces))],
    ['.groups.csv', groupTable(data, [...matrix, ...faces])],
  ]);
  // DARTS perforates the cell nearest to a point.
  const wells = facets
    .filter(({ dimension }) => dimension < 2)
    .map(({ name, corners }) => [
      name,
      ...[0, 1, 2].map((k) => corners.reduce((sum, v) => sum + data.coords[3 * v + k], 0) / corners.length),
    ]);
  if (wells.length > 0) files.set('.wells.csv', csv([['name', 'x', 'y', 'z'], ...wells]));
  const others = new Set(
    facets.filter(({ role, dimension }) => role === 'other' && dimension === 2).map(({ name }) => name),
  );
  return {
    files,
    lost:
      others.size > 0 ? [`the tags of inner faces that are no fractures (${[...others].slice(0, 6).join(', ')})`] : [],
  };
}
