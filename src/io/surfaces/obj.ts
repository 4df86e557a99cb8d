import type { MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { elementBlocks, pointColumns } from '../cells/elements.js';
import { Groups, groupNames } from '../cells/groups.js';
import { leaveOut, type ReadOptions, type WriteOptions } from '../options.js';
import { indexed, listed, stored, type Target } from '../scan/columns.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { BATCH } from '../scan/row-reader.js';
import { Scanner } from '../scan/scanner.js';
import { oneWord, shown } from '../scan/text.js';
import { Looks, writeLooks } from './obj-looks.js';

const [MINUS, SLASH, ZERO, BACKSLASH] = [45, 47, 48, 92];

const PASSED_OVER = Object.entries({
  vt: 'texture coordinates',
  vn: 'normals',
  usemtl: 'materials',
  p: 'point elements',
});

/** Reads the vertices, faces and lines of a Wavefront OBJ file. Groups, or else objects, are regions. */
export function readObj(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  const source = Scanner.ofText(bytes);
  const found = new Collector(options);
  const passedOver = new Set<string>();
  const groups = new Groups();
  const corners: number[] = [];
  const looks = options.textures ? new Looks() : undefined;
  const uvs: number[] = [];
  let name = '';
  let label = -1;
  let freeForms = 0;
  // A face may name a vertex that comes later.
  const highest = { index: -1, at: 0 };
  const readCorners = () => {
    let size = 0;
    while (continues(source)) {
      if (looks) uvs[size] = peekTexture(source, looks.uvs.length / 2);
      const index = readCorner(source, found.vertexCount);
      if (index > highest.index) {
        highest.index = index;
        highest.at = source.at;
      }
      corners[size++] = index;
    }
    return size;
  };
  const runs = new PlainRuns(source, found);
  while (source.peek() >= 0) {
    if (source.accept('v')) {
      for (let k = 0; k < 3; k++)
        found.coords.push(continues(source) ? source.number() : source.fail('a vertex needs three coordinates'));
      if (found.vertexCount === 1 && source.hasNumberOnLine()) passedOver.add('colours or weights of vertices');
      source.skipLine();
      runs.moreVertices();
    } else if (source.accept('f')) {
      const size = readCorners();
      if (size < 3) source.fail(`a face has ${size} vertices`);
      if (label < 0) label = groups.labelOf(name);
      const face = looks ? looks.addFace(label, corners.slice(0, size), uvs.slice(0, size)) : label;
      if (looks && size === 4) found.add('triangles', [corners[0], corners[2], corners[3]], face);
      found.addFace(corners, looks && size === 4 ? 3 : size, face, source);
      if (!looks) runs.moreFaces(size, label);
    } else if (looks && source.accept('vt'))
      looks.uvs.push(source.number(), source.hasNumberOnLine() ? source.number() : 0);
    else if (looks && source.accept('usemtl')) looks.use(source.restOfLine());
    else if (looks && source.accept('mtllib')) looks.libraries.push(source.restOfLine());
    else if (source.accept('l')) {
      for (let size = readCorners(), k = 1; k < size; k++) found.add('lines', [corners[k - 1], corners[k]], 0);
    } else if (source.accept('g') || source.accept('o')) {
      name = source.restOfLine();
      label = -1;
    } else if (source.accept('surf')) freeForms++;
    else for (const [word, what] of PASSED_OVER) if (source.accept(word)) passedOver.add(what);
    source.skipLine();
  }
  source.at = highest.at;
  if (highest.index >= found.vertexCount)
    source.fail(`there is no vertex ${highest.index + 1}: the file has ${found.vertexCount}`);
  if (freeForms > 0) leaveOut(options, `${freeForms} free-form surfaces`);
  for (const what of passedOver) options.onLeftOut?.(what);
  const data = found.finishRaw();
  looks?.finish(data);
  groups.number(data);
  return data;
}

/** Reads on from the end of a statement, many at a time, while the lines that follow are like it and hold only numbers. */
class PlainRuns {
  private readonly xyz = new Float64Array(3 * BATCH);
  private readonly corners = new Int32Array(4 * BATCH);
  /** After short runs, so many statements are left to the slow way. */
  private pause = 0;
  private misses = 0;

  constructor(
    private readonly source: Scanner,
    private readonly found: Collector,
  ) {}

  moreVertices(): void {
    const { xyz, found } = this;
    if (this.pause-- > 0) return;
    this.read('v', stored('f64', xyz, 3), (count) => found.coords.extend(3 * count).set(xyz.subarray(0, 3 * count)));
  }

  moreFaces(size: number, label: number): void {
    const { corners, found } = this;
    if (this.pause-- > 0 || size > 4) return;
    this.read('f', indexed('i32', corners, size, found.vertexCount, 1), (count) => {
      const { vertices, labels } = found.addBlock(size === 3 ? 'triangles' : 'quads', count);
      vertices.set(corners.subarray(0, size * count));
      if (label !== 0) labels.fill(label);
    });
  }

  private read(lead: string, target: Target, keep: (count: number) => void): void {
    let total = 0;
    for (;;) {
      const count = this.source.someRows(Math.min(BATCH, total + 16), [target], { byLine: true, lead });
      if (count === 0) break;
      keep(count);
      total += count;
    }
    this.misses = total < 16 ? this.misses + 1 : 0;
    this.pause = this.misses;
  }
}

/** Whether the statement goes on, on this line or after a backslash on the next. */
function continues(source: Scanner): boolean {
  while (source.hasMoreOnLine()) {
    if (source.near[source.at] !== BACKSLASH) return true;
    source.skipLine(true);
  }
  return false;
}

/** The texture coordinates of the corner that comes next, or −1. */
function peekTexture(source: Scanner, count: number): number {
  const { at } = source;
  const word = source.word();
  const number = Number(word.split('/')[1] || 0);
  const index = number < 0 ? count + number : number - 1;
  if (!Number.isInteger(index) || (number < 0 && index < 0))
    source.fail(`there are no texture coordinates ${shown(word)}`);
  source.at = at;
  return index;
}

/** The vertex of a corner such as 7, 7/2/5 or −1. */
function readCorner(source: Scanner, vertexCount: number): number {
  const bytes = source.near;
  const isRelative = bytes[source.at] === MINUS;
  let at = isRelative ? source.at + 1 : source.at;
  let number = 0;
  while (at < bytes.length && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) number = 10 * number + bytes[at++] - ZERO;
  const index = isRelative ? vertexCount - number : number - 1;
  if (number === 0 || index < 0 || (bytes[at] > 32 && bytes[at] !== SLASH))
    source.fail(`there is no vertex ${shown(source.word())}`);
  source.at = at;
  source.skipWord();
  return index;
}

/** Writes the vertices and cells as OBJ, with a group for each region, and with texture coordinates and materials. */
export function writeObj(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const data = asData(input);
  const { coords, dimension, regions } = data;
  const out = new Output({ sink });
  out.rows(coords.length / dimension, pointColumns(data), 'v');
  const names = groupNames(data);
  const { corners, materialOf } = writeLooks(data, out);
  let material = '';
  for (const { width, vertices, first, count } of elementBlocks(data).slice(1)) {
    for (let i = 0; i < count; i++) {
      const region = regions[first + i];
      if (names.size > 0 && region !== regions[first + i - 1]) out.line(`g ${oneWord(names.get(region) as string)}`);
      if (materialOf(first + i) !== material) {
        material = materialOf(first + i);
        out.line(`usemtl ${material}`);
      }
      if (corners?.[3 * i] && corners[3 * i + 1] && corners[3 * i + 2]) {
        out.line(`f ${[3 * i, 3 * i + 1, 3 * i + 2].map((h) => `${vertices[h] + 1}/${corners[h]}`).join(' ')}`);
        continue;
      }
      const start = i;
      while (!corners && i + 1 < count && regions[first + i + 1] === region && materialOf(first + i + 1) === material)
        i++;
      out.rows(i + 1 - start, [listed('i32', vertices.subarray(start * width), width, 1)], 'f');
    }
  }
  return out.bytes();
}
