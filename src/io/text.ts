import { InputError } from '../errors.js';

/** Text with \n line ends, from UTF-8, UTF-16 or, failing those, Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  let encoding = 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) encoding = 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) encoding = 'utf-16be';
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder('windows-1252').decode(bytes);
  }
  // DOS tools end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.trim() === '') throw new InputError('the file is empty');
  return text.replace(/\r\n?/g, '\n');
}

/** A decimal number, Fortran's 1D3 included; NaN for anything else. */
export function parseNumber(word: string): number {
  if (!/^[+\-−]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i.test(word)) return Number.NaN;
  return Number(word.replace(/d/i, 'e').replace('−', '-'));
}

/** Reads a text word by word, and names the line in its errors. A # starts a comment. */
export class Words {
  private readonly pattern = /#.*|"[^"\n]*"|[^\s#]+/g;
  private at = 0;

  constructor(private readonly text: string) {}

  fail(cause: string): never {
    throw new InputError(`line ${this.text.slice(0, this.at).split('\n').length}: ${cause}`);
  }

  /** The next word, or undefined at the end. */
  next(): string | undefined {
    for (let match = this.pattern.exec(this.text); match; match = this.pattern.exec(this.text)) {
      this.at = match.index;
      if (match[0][0] !== '#') return match[0];
    }
    this.pattern.lastIndex = this.text.length;
    return undefined;
  }

  word(): string {
    return this.next() ?? this.fail('the file ends too early');
  }

  number(): number {
    const word = this.word();
    const value = parseNumber(word);
    return Number.isFinite(value) ? value : this.fail(`expected a finite number, found "${word.slice(0, 40)}"`);
  }

  numbers(count: number): number[] {
    return Array.from({ length: count }, () => this.number());
  }

  /** A count of things that follow, so no more than the text could hold. */
  count(): number {
    const value = this.number();
    if (Number.isInteger(value) && value >= 0 && value <= this.text.length) return value;
    return this.fail(`${value} cannot be a count in this file`);
  }
}

/** Collects lines as bytes, since a large mesh is longer than the longest string. */
export class TextWriter {
  private readonly chunks: Uint8Array[] = [];
  private pending = '';

  line(text: string | number): void {
    this.pending += `${text}\n`;
    if (this.pending.length > 1 << 16) this.flush();
  }

  bytes(): Uint8Array {
    this.flush();
    const whole = new Uint8Array(this.chunks.reduce((sum, chunk) => sum + chunk.length, 0));
    let at = 0;
    for (const chunk of this.chunks) {
      whole.set(chunk, at);
      at += chunk.length;
    }
    return whole;
  }

  private flush(): void {
    this.chunks.push(new TextEncoder().encode(this.pending));
    this.pending = '';
  }
}

/** Row `index` of a table `width` wide, with `offset` added to each number. Numbers read back exactly. */
export function row(values: ArrayLike<number>, width: number, index: number, offset = 0): string {
  let text = `${values[index * width] + offset}`;
  for (let k = 1; k < width; k++) text += ` ${values[index * width + k] + offset}`;
  return text;
}

export function escapeXml(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[<>&"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
