// The XML of a .vtu, and the four ways in which it stores numbers.

import { Unzlib } from 'fflate';
import { SaxesParser } from 'saxes';
import type { ReadOptions } from '../options.js';
import { fromBase64 } from '../scan/base64.js';
import { ARRAYS, type Numbers, type NumberType, SIZES } from '../scan/number-types.js';
import { copyBytes, type FileBytes, startOf } from '../scan/paged-file.js';
import { indexOfText, Scanner } from '../scan/scanner.js';
import { decodeBytes, shown } from '../scan/text.js';

type Attributes = Record<string, string | undefined>;

/** A DataArray element. */
export interface DataArray {
  attributes: Attributes;
  /** The name of the element that it stands in. */
  parent: string;
  /** The attributes of its Piece. */
  piece?: Attributes;
  /** Its offset in the file, and the end of its text. */
  at: number;
  end: number;
}

const [LESS, GREATER, UNDERSCORE] = [60, 62, 95];
/** All arrays together may unpack to this many bytes, plus a multiple of the file's size. */
const [FREE_BYTES, MOST_RATIO] = [2 ** 25, 200];

/** Finds the arrays of a .vtu, and decodes them on demand. */
export class VtuArrays {
  readonly arrays: DataArray[] = [];
  private readonly source: Scanner;
  private file: Attributes = {};
  private appendix: { at: number; isRaw: boolean; offsets: number[] } | undefined;
  private budget: number;

  constructor(
    bytes: FileBytes,
    private readonly options: ReadOptions,
  ) {
    this.source = Scanner.ofText(bytes);
    this.budget = FREE_BYTES + MOST_RATIO * bytes.length;
    this.parse();
    if (this.file.type !== 'UnstructuredGrid') this.fail('this is not a VTK unstructured grid', { at: 0 });
  }

  /** Throws an InputError about an array's place. */
  fail(cause: string, { at }: { at: number } = this.source): never {
    this.source.at = at;
    return this.source.fail(cause);
  }

  /** The type of an array, if it holds numbers. */
  typeOf({ attributes }: DataArray): NumberType | undefined {
    const [, kind, bits] = /^(Int|UInt|Float)(8|16|32|64)$/.exec(attributes.type ?? '') ?? [];
    const type = `${kind?.[0].toLowerCase()}${bits}`;
    return type in SIZES ? (type as NumberType) : undefined;
  }

  /** The numbers of an array, which must be `count`. */
  read(array: DataArray, count: number): Numbers {
    return this.readFitting(array, count) ?? this.fail(`the array has more than ${count} values`, array);
  }

  /** Like `read`, but gives nothing for an array that is whole and longer. */
  readFitting(array: DataArray, count: number): Numbers | undefined {
    const { source } = this;
    const name = shown(array.attributes.Name ?? array.parent);
    const fail = (cause: string) => this.fail(`the array ${name} ${cause}`, array);
    const type = this.typeOf(array) ?? fail('does not hold numbers');
    if (!(Number.isInteger(count) && count >= 0)) fail(`cannot have ${count} values`);
    if (count === 0) return new Float64Array(0);
    if ((array.attributes.format ?? 'ascii') === 'ascii') {
      if (2 * count > array.end - array.at + 1) fail(`has fewer than ${count} values`);
      const text = new Scanner(startOf(source.file, array.end));
      text.at = array.at;
      const values = text.array(type, count);
      return text.peek() < 0 ? values : undefined;
    }
    this.budget -= count * SIZES[type];
    if (this.budget < 0) fail(`would unpack to over ${MOST_RATIO} times the size of the file`);
    const bytes = this.unpack(this.storedBytes(array, fail), count * SIZES[type], fail);
    if (bytes.length > count * SIZES[type]) return undefined;
    const isLittle = this.file.byte_order !== 'BigEndian';
    // These bytes are no part of the file, and need no copy.
    if (isLittle && type !== 'i64' && type !== 'u64' && bytes.byteOffset % SIZES[type] === 0)
      return new ARRAYS[type](bytes.buffer as ArrayBuffer, bytes.byteOffset, count);
    return this.binary(bytes).array(type, count);
  }

  private binary(bytes: Uint8Array): Scanner {
    return Object.assign(new Scanner(bytes), { binary: true, littleEndian: this.file.byte_order !== 'BigEndian' });
  }

  /** The parser sees only the markup, since the numbers can be longer than the longest string. */
  private parse(): void {
    const { source, arrays } = this;
    const bytes = source.file;
    const parser = new SaxesParser();
    const open: { name: string; attributes: Attributes; array?: DataArray }[] = [];
    let isAfterTag = false;
    let appendedEncoding: string | undefined;
    parser.on('error', (error) => source.fail(error.message.replace(/^[\d:]+ /, '')));
    parser.on('opentag', (tag) => {
      const { name } = tag;
      const attributes = tag.attributes as Attributes;
      if (open.length > 16) source.fail('the elements are nested too deep');
      if (name === 'VTKFile') this.file = attributes;
      if (name === 'AppendedData') appendedEncoding = attributes.encoding ?? 'raw';
      const piece = open.find((element) => element.name === 'Piece')?.attributes;
      const array = { attributes, parent: open.at(-1)?.name ?? '', piece, at: source.at, end: source.at };
      if (name === 'DataArray') arrays.push(array);
      open.push({ name, attributes, array: name === 'DataArray' ? array : undefined });
      isAfterTag = true;
    });
    parser.on('closetag', () => {
      open.pop();
      isAfterTag = true;
    });
    while (source.at < bytes.length && appendedEncoding === undefined) {
      const start = source.at;
      source.at = Math.min(source.indexOf(GREATER, start) + 1 || bytes.length, start + (1 << 24));
      isAfterTag = false;
      parser.write(decodeBytes(bytes.subarray(start, source.at)));
      const array = open.at(-1)?.array;
      if (!array || !isAfterTag || source.peek() === LESS) continue;
      array.at = source.at;
      array.end = source.indexOf(LESS, source.at);
      source.at = array.end < 0 ? bytes.length : array.end;
    }
    if (appendedEncoding === undefined) {
      parser.close();
      return;
    }
    if (source.peek() !== UNDERSCORE) source.fail('appended data must start with _');
    if (indexOfText(bytes.subarray(Math.max(source.at, bytes.length - 1024)), '</VTKFile>') < 0)
      source.fail('the file is cut off in its appended data');
    const offsets = arrays.map(({ attributes }) => Number(attributes.offset)).filter((offset) => offset >= 0);
    this.appendix = { at: source.at + 1, isRaw: appendedEncoding === 'raw', offsets: offsets.sort((a, b) => a - b) };
  }

  private storedBytes(array: DataArray, fail: (cause: string) => never): Uint8Array {
    const bytes = this.source.file;
    // Doubles can then be used where they are decoded.
    const lead = this.file.header_type === 'UInt64' ? 0 : 4;
    if (array.attributes.format !== 'appended') return fromBase64(bytes, array.at, array.end, lead);
    const { at, isRaw, offsets } = this.appendix ?? fail('is appended, but the file has no AppendedData');
    const offset = Number(array.attributes.offset);
    if (!(offset >= 0)) fail('has no offset');
    const end = Math.min(bytes.length, at + (offsets.find((other) => other > offset) ?? bytes.length));
    if (!isRaw) return fromBase64(bytes, at + offset, end, lead);
    const stored = new Uint8Array(lead + Math.max(0, end - at - offset)).subarray(lead);
    copyBytes(bytes, at + offset, stored);
    return stored;
  }

  /** The bytes that follow the header of sizes: `size` of them, or more if they are not packed. */
  private unpack(stored: Uint8Array, size: number, fail: (cause: string) => never): Uint8Array {
    const { compressor, header_type: headerType } = this.file;
    const type = headerType === 'UInt64' ? 'u64' : 'u32';
    if (stored.length < SIZES[type]) fail('is cut off');
    const header = this.binary(stored);
    const take = (length: number) => {
      if (!(length >= 0 && header.at + length <= stored.length)) fail('is cut off');
      return stored.subarray(header.advance(length), header.at);
    };
    const first = header.value(type);
    if (!compressor) return first >= size ? take(first) : fail(`has ${first} bytes, not ${size}`);
    if (compressor !== 'vtkZLibDataCompressor') fail(`is packed by ${shown(compressor)}: save it with zlib or none`);
    const [blockSize, lastSize, ...packedSizes] = this.binary(take((Math.max(0, first) + 2) * SIZES[type])).array(
      type,
      Math.max(0, first) + 2,
    );
    const total = (first - 1) * blockSize + (lastSize || blockSize);
    if (total !== size || lastSize > blockSize || lastSize < 0) fail(`unpacks to ${total} bytes, not ${size}`);
    const blocks = packedSizes.map(take);
    const bytes = new Uint8Array(size);
    blocks.forEach((block, i) => {
      const wanted = Math.min(blockSize, size - i * blockSize);
      let inflated: Uint8Array | undefined;
      try {
        inflated = (this.options.inflate ?? inflate)(block, wanted);
      } catch {
        // Told below, as a block of the wrong size is.
      }
      if (inflated?.length !== wanted) fail(`has a zlib block that does not unpack to its ${wanted} bytes`);
      bytes.set(inflated, i * blockSize);
    });
    return bytes;
  }
}

/** Small steps, so that a block that swells is stopped early: `set` throws once the room is full. */
function inflate(block: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let length = 0;
  const stream = new Unzlib((part) => {
    bytes.set(part, length);
    length += part.length;
  });
  const step = 1 << 14;
  for (let at = 0; at < block.length; at += step) stream.push(block.subarray(at, at + step), at + step >= block.length);
  return bytes.subarray(0, length);
}
