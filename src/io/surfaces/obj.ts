import type { MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { Collector } from '../cells/collector.js';
import { elementBlocks } from '../cells/elements.js';
import { Groups, groupNames } from '../cells/groups.js';
import { leaveOut, type ReadOptions, type WriteOptions } from '../options.js';
import { Output } from '../scan/output.js';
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
export function readObj(bytes: Uint8Array, options: ReadOptions = {}): MeshData {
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
  while (source.peek() >= 0) {
    if (source.accept('v')) {
      for (let k = 0; k < 3; k++)
        found.coords.push(continues(source) ? source.number() : source.fail('a vertex needs three coordinates'));
      if (found.vertexCount === 1 && source.hasNumberOnLine()) passedOver.add('colours or weights of vertices');
    } else if (source.accept('f')) {
      const size = readCorners();
      if (size < 3) source.fail(`a face has ${size} vertices`);
      if (label < 0) label = groups.labelOf(name);
      const face = looks ? looks.addFace(label, corners.slice(0, size), uvs.slice(0, size)) : label;
      if (looks && size === 4) found.add('triangles', [corners[0], corners[2], corners[3]], face);
      found.addFace(corners, looks && size === 4 ? 3 : size, face, source);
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

/** Whether the statement goes on, on this line or after a backslash on the next. */
function continues(source: Scanner): boolean {
  while (source.hasMoreOnLine()) {
    if (source.bytes[source.at] !== BACKSLASH) return true;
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
  const { bytes } = source;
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
  for (let v = 0; v < coords.length / dimension; v++) {
    out.text('v ');
    out.row('f64', coords, dimension, v);
    if (dimension === 2) out.value('f64', 0);
    out.endRow();
  }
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
      out.text('f ');
      out.row('i32', vertices, width, i, 1);
      out.endRow();
    }
  }
  return out.bytes();
}
