import { InputError } from '../../errors.js';
import { flattened, type MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { CORNERS, Collector } from '../cells/collector.js';
import { elementGroups } from '../cells/elements.js';
import { SetLabels, solverSets } from '../cells/groups.js';
import type { ReadOptions, WriteOptions } from '../options.js';
import { constant, listed } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { shown } from '../scan/text.js';
import { SHAPE_OF, turnPrisms, vtkBlocks } from '../vtk/grid.js';

/** Writes a planar or volume mesh for SU2, with a marker for each name of its tagged lines or faces. */
export function writeSu2(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const given = asData(input);
  const data = flattened(given);
  const { dimension, coords } = data;
  if (dimension === 3 && !data.volume)
    throw new InputError('SU2 takes planar meshes or volumes, and this is a surface in space');
  const out = new Output({ sink });
  const blocks = vtkBlocks(data);
  const [cells, sides] = [0, 1].map((less) => blocks.filter((block) => block.dimension === dimension - less));
  out.line(`NDIME= ${dimension}\nNELEM= ${cells.reduce((sum, { count }) => sum + count, 0)}`);
  for (const { type, width, vertices, count } of cells)
    out.rows(count, [constant('i32', type), listed('i32', vertices, width)]);
  out.line(`NPOIN= ${coords.length / dimension}`);
  out.table('f64', coords, dimension);
  const { labels, names } = elementGroups(data)[dimension - 2];
  const markers = solverSets(labels, names, 'tag');
  out.line(`NMARK= ${markers.length}`);
  for (const { name, rows } of markers) {
    out.line(`MARKER_TAG= ${name}\nMARKER_ELEMS= ${rows.length}`);
    for (const row of rows) {
      const { type, vertices, width, first } = sides[row < sides[0].count ? 0 : 1];
      out.value('i32', type);
      out.row('i32', vertices, width, row - first);
      out.endRow();
    }
  }
  return out.bytes();
}

const [PERCENT, EQUALS] = [37, 61];

/** Reads a mesh of one zone in SU2's format. Each marker is a tag with its name. */
export function readSu2(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  const source: Scanner = Scanner.ofText(bytes);
  const found = new Collector(options);
  const markers: { name: string; from: number; to: number }[] = [];
  let [dimension, markerCount, highest, highestAt] = [0, -1, -1, 0];
  const skipComments = () => {
    while (source.peek() === PERCENT) source.skipLine();
  };
  const readElements = () => {
    const corners = new Int32Array(8);
    for (let left = source.count('i32', 3); left > 0; left--) {
      source.skipLine();
      skipComments();
      const type = source.integer();
      const shape = SHAPE_OF.get(type) ?? source.fail(`element type ${type} cannot be read`);
      for (let k = 0; k < CORNERS[shape]; k++) {
        if (!source.hasNumberOnLine()) source.fail('the row has too few numbers');
        corners[k] = source.index('i32', 2 ** 31 - 1, 0);
        if (corners[k] > highest) [highest, highestAt] = [corners[k], source.at];
      }
      found.add(shape, corners, 0);
    }
  };
  for (skipComments(); source.peek() >= 0; source.skipLine(), skipComments()) {
    const start = source.at;
    const keyword = source.restOfLine().split('=')[0].trim().toUpperCase();
    const equals = source.bytes.subarray(0, source.at).indexOf(EQUALS, start);
    if (equals < 0) source.fail(`expected a keyword such as NELEM=, found ${shown(keyword)}: a count may be wrong`);
    source.at = equals + 1;
    if (keyword === 'NDIME') {
      if (dimension) source.fail('it holds several zones: save each in a file of its own');
      dimension = source.integer();
    } else if (keyword === 'NELEM') readElements();
    else if (keyword === 'NPOIN') {
      if (dimension !== 2 && dimension !== 3) source.fail('NDIME= 2 or 3 must come before the points');
      found.dimension = dimension;
      const coords = found.coords.extend(dimension * source.count('i32', dimension));
      for (let i = 0; i < coords.length; i += dimension) {
        source.skipLine();
        skipComments();
        for (let k = 0; k < dimension; k++)
          coords[i + k] = source.hasMoreOnLine() ? source.number() : source.fail('the row has too few numbers');
      }
    } else if (keyword === 'NMARK') markerCount = source.count('i32', 0);
    else if (keyword === 'MARKER_TAG') markers.push({ name: source.restOfLine(), from: found.count, to: found.count });
    else if (keyword === 'MARKER_ELEMS') {
      const marker = markers.at(-1) ?? source.fail('MARKER_TAG= must come first');
      readElements();
      marker.to = found.count;
    } else if (/^(FFD_|NPERIODIC)/.test(keyword)) {
      options.onLeftOut?.(`all from ${keyword} on`);
      break;
    }
  }
  if (markers.length !== markerCount)
    source.fail(
      markerCount < 0 ? 'the file ends before NMARK=' : `there are ${markers.length} markers, not ${markerCount}`,
    );
  source.at = highestAt;
  if (highest >= found.vertexCount)
    source.fail(`there is no vertex ${highest}: the file has ${found.vertexCount}, numbered from 0`);
  const tags = new SetLabels(markers, 'tag', found.namesOf(dimension - 1));
  const labels = new Int32Array(found.count);
  for (const { name, from, to } of markers) labels.fill(tags.of(name), from, to);
  found.relabel(labels);
  turnPrisms(found);
  return found.finish();
}
