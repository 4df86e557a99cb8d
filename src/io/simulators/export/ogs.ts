// OpenGeoSys takes a bulk mesh with `MaterialIDs` from 0, whose fractures are cells of a lower dimension, and a mesh
// of its own for each boundary or source, which points into the bulk by `bulk_node_ids` and `bulk_element_ids`.
import { addTo } from '../../../lists.js';
import { isMark, POINT } from '../../../mesh/attributes.js';
import { type MeshData, meshData, withVertices } from '../../../mesh/data.js';
import { listed } from '../../scan/columns.js';
import { type GridArray, gridOf } from '../../vtk/grid.js';
import { writeGrid } from '../../vtk/vtu-write.js';
import {
  type Export,
  elementsOf,
  type Facet,
  fileNames,
  groupTable,
  numbering,
  refusePolygons,
  withFacets,
} from './facets.js';

const indexArray = (name: string, values: ArrayLike<number>): GridArray => ({
  name,
  type: 'u64',
  components: 1,
  parts: [[values.length, [listed('i32', Int32Array.from(values))]]],
});

export function exportOgs(data: MeshData): Export {
  refusePolygons(data, 'OpenGeoSys');
  const { cells, facets } = elementsOf(data);
  const materialOf = numbering<string>();
  const material = (from: Facet | (typeof cells)[0]) => ({
    ...from,
    from,
    tag: materialOf(`${from.dimension} ${from.name}`),
  });
  for (const cell of cells.toSorted((p, q) => p.tag - q.tag)) material(cell);
  const [zones, fractures] = [cells.map(material), facets.filter(({ role }) => role === 'fracture').map(material)];
  const labels = { regions: Int32Array.from(zones, ({ tag }) => tag), regionNames: new Map() };
  const vertexAttributes = data.vertexAttributes.filter((field) => !isMark(field, 'vertex'));
  const bulk = gridOf(
    withFacets(
      { ...data, vertexAttributes, ...(data.volume ? { volume: { ...data.volume, ...labels } } : labels) },
      fractures,
    ),
  ).arrays;
  bulk.CellData[0].name = 'MaterialIDs';
  const files = new Map([
    ['', writeGrid({ ...bulk, FieldData: [] })],
    ['.groups.csv', groupTable(data, [...zones, ...fractures])],
  ]);

  const groups = new Map<string, Facet[]>();
  for (const facet of facets)
    if (facet.role !== 'fracture' && facet.cells.length > 0) addTo(groups, `${facet.dimension} ${facet.name}`, facet);
  const fileName = fileNames();
  for (const members of groups.values()) {
    members.sort((p, q) => p.corners.length - q.corners.length);
    const [{ dimension, name }] = members;
    const [lines, triangles, quads] = [2, 3, 4].map((size) =>
      members.flatMap(({ corners }) => (corners.length === size ? corners : [])),
    );
    const nodes = Int32Array.from(new Set(members.flatMap(({ corners }) => corners)));
    const part = withVertices(
      meshData({ dimension: data.dimension, coords: data.coords, lines, triangles, quads }),
      nodes,
    );
    if (dimension === 0)
      part.vertexAttributes = [
        { name: POINT, components: 1, kind: 'label', values: Float64Array.from(nodes, () => 1) },
      ];
    // The fractures come first in the bulk mesh.
    const elements = members.map(({ cells: [cell] }) => fractures.length + cell);
    const arrays = {
      ...gridOf(part).arrays,
      PointData: [indexArray('bulk_node_ids', nodes)],
      CellData: [indexArray('bulk_element_ids', elements)],
    };
    files.set(`_${fileName(name)}.vtu`, writeGrid(arrays));
  }
  return { files, lost: [] };
}
