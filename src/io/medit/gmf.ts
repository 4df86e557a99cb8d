// The container that Medit meshes and solutions share: a list of keywords, as text or binary.

import { InputError } from '../../errors.js';
import type { WriteOptions } from '../options.js';
import { type Column, strideOf } from '../scan/columns.js';
import type { NumberType } from '../scan/number-types.js';
import { Output } from '../scan/output.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { shown } from '../scan/text.js';

/** The code of each keyword in binary files. */
const CODES = {
  Dimension: 3,
  Vertices: 4,
  Edges: 5,
  Triangles: 6,
  Quadrilaterals: 7,
  Tetrahedra: 8,
  Prisms: 9,
  Hexahedra: 10,
  RequiredTetrahedra: 12,
  Corners: 13,
  Ridges: 14,
  RequiredVertices: 15,
  RequiredEdges: 16,
  RequiredTriangles: 17,
  RequiredQuadrilaterals: 18,
  TrianglesP2: 24,
  EdgesP2: 25,
  SolAtPyramids: 26,
  QuadrilateralsQ2: 27,
  TetrahedraP2: 30,
  HexahedraQ2: 33,
  Pyramids: 49,
  End: 54,
  SolAtVertices: 62,
  SolAtEdges: 63,
  SolAtTriangles: 64,
  SolAtQuadrilaterals: 65,
  SolAtTetrahedra: 66,
  SolAtPrisms: 67,
  SolAtHexahedra: 68,
};

/** A keyword that is read or written here. */
export type Keyword = keyof typeof CODES;

const KEYWORDS = new Map<string | number, Keyword>([['hexaedra', 'Hexahedra']]);
for (const [keyword, code] of Object.entries(CODES))
  KEYWORDS.set(code, keyword as Keyword).set(keyword.toLowerCase(), keyword as Keyword);

/** Walks through the keywords of a Medit file of any version and byte order. */
export class GmfReader {
  readonly source: Scanner;
  readonly real: NumberType;
  readonly whole: NumberType;
  /** The keywords that were not read. */
  readonly passedOver = new Set<string>();
  private readonly position: NumberType;
  private givenDimension = 0;

  constructor(bytes: FileBytes) {
    const opening = bytes.subarray(0, 4).join('');
    const isBinary = opening === '1000' || opening === '0001';
    const source = isBinary ? new Scanner(bytes) : Scanner.ofText(bytes);
    source.binary = isBinary;
    source.littleEndian = opening === '1000';
    if (isBinary) source.advance(4);
    else if (!source.accept('meshversionformatted')) source.fail('a Medit file starts with MeshVersionFormatted');
    const version = source.integer();
    if (version < 0 || version > 4) source.fail(`version ${version} of the Medit format is not known`);
    this.source = source;
    this.real = version === 1 ? 'f32' : 'f64';
    this.whole = version === 4 ? 'i64' : 'i32';
    this.position = version >= 3 ? 'i64' : 'u32';
  }

  /** The dimension, which the file must have given by now. */
  get dimension(): 2 | 3 {
    const { givenDimension } = this;
    return givenDimension === 2 || givenDimension === 3
      ? givenDimension
      : this.source.fail('Dimension 2 or 3 must come before the vertices and fields');
  }

  /** Calls `read` at each known keyword. It reads the keyword's data, or gives false to pass over them. */
  forEachKeyword(read: (keyword: Keyword) => boolean): void {
    const { source } = this;
    while (source.binary || source.peek() >= 0) {
      if (!source.binary && source.isAtNumber()) {
        source.skipWord();
        continue;
      }
      const isQuoted = !source.binary && source.peek() === 34;
      const word = source.binary ? `${source.integer()}` : source.word();
      const keyword = KEYWORDS.get(source.binary ? Number(word) : word.toLowerCase());
      if (keyword === 'End') return;
      const next = source.binary ? source.value(this.position) : 0;
      if (keyword === 'Dimension') this.givenDimension = source.integer();
      const wasRead = keyword !== undefined && read(keyword);
      if (!wasRead && !isQuoted && !/^(Dimension|Identifier|Geometry)$/.test(keyword ?? word))
        this.passedOver.add(keyword ?? word);
      if (source.binary) {
        if (next === 0) return;
        if (next < source.at || next > source.file.length) source.fail(`the next keyword cannot be at offset ${next}`);
        source.at = next;
      } else if (wasRead && source.isAtNumber())
        source.fail(`there are more values than the count of ${shown(keyword)} says`);
    }
    if (source.file.subarray(source.at - 1)[0] > 32) source.fail('the file is cut off: it has no End');
  }
}

/** Builds a Medit file of version 2, in doubles. */
export class GmfWriter extends Output {
  constructor(dimension: number, options: WriteOptions) {
    super(options);
    if (this.binary) for (const number of [1, 2, CODES.Dimension, 20, dimension]) this.value('i32', number);
    else this.line(`MeshVersionFormatted 2\n\nDimension ${dimension}`);
  }

  /** Writes a keyword with its rows, unless there are none. `types` are those of a solution's fields. */
  list(keyword: Keyword, count: number, columns: Column[], types?: number[]): void {
    if (count === 0) return;
    const header = types ? [types.length, ...types] : [];
    if (this.binary) {
      const next = this.position + 4 * (3 + header.length) + count * strideOf(columns);
      if (next >= 2 ** 31) throw new InputError('the file would be larger than 2 GB');
      for (const number of [CODES[keyword], next, count, ...header]) this.value('i32', number);
    } else this.line(`\n${keyword}\n${count}${types ? `\n${header.join(' ')}\n` : ''}`);
    this.rows(count, columns);
  }

  /** Writes the last keyword. */
  end(): void {
    if (this.binary) for (const number of [CODES.End, 0]) this.value('i32', number);
    else this.line('\nEnd');
  }
}
