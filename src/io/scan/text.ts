import { InputError } from '../../errors.js';
import type { FileBytes } from './paged-file.js';

/** Bytes as UTF-8 or, failing that, as Windows-1252. */
export function decodeBytes(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming avoids a shortcut in some versions of Node that reads this code page as Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** The encoding that the first bytes of a text show, if they show one. */
function encodingOf([first, second, third]: Uint8Array) {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : undefined;
}

/** Whether a file that starts with these three bytes is its own `plainBytes`. */
export const isPlain = (start: Uint8Array) => encodingOf(start) === undefined;

/** A text file in an encoding that extends ASCII, with no byte-order mark. */
export function plainBytes(bytes: Uint8Array): Uint8Array {
  const encoding = encodingOf(bytes);
  if (encoding === undefined) return bytes;
  if (encoding === 'utf-8') return bytes.subarray(3);
  requireOneString(bytes);
  return new TextEncoder().encode(new TextDecoder(encoding).decode(bytes));
}

function requireOneString(bytes: Uint8Array): void {
  if (bytes.length > 500e6) throw new InputError('a text of this kind can have at most 500 MB');
}

/** A file that was edited in two programs can have both encodings, so each run of non-ASCII bytes is decoded alone. */
export function decodeMixed(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  if (!text.includes('\ufffd')) return text;
  const single = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  // One letter stands for each byte.
  return single.replace(/\P{ASCII}{2,}/gu, (run, at) => decodeBytes(bytes.subarray(at, at + run.length)));
}

/** Text with \n line ends, from UTF-8, UTF-16 or, failing those, Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  requireOneString(bytes);
  let text = decodeMixed(plainBytes(bytes));
  // DOS tools end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.trim() === '') throw new InputError('the file is empty');
  return text.replace(/\r\n?/g, '\n');
}

/** The start of a file as text, by which to tell its format. */
export function opening(bytes: FileBytes, length = 1024): string {
  return decodeBytes(plainBytes(bytes.subarray(0, length)));
}

/** A word from a file, in quotes, cut short and safe to print. */
export function shown(word: string): string {
  return `"${word.slice(0, 40).replace(/\p{Cc}/gu, '?')}"`;
}

/** The first few of some names or numbers, each once. */
export function someOf(items: Iterable<string | number>, most = 6): string {
  const distinct = [...new Set(items)];
  const listed = distinct.slice(0, most).map((item) => (typeof item === 'string' ? shown(item) : item));
  return listed.join(', ') + (distinct.length > most ? ', …' : '');
}

/** A name for Gmsh, whose format has no escapes, and which reads at most 127 bytes. */
export function gmshName(name: string): string {
  const text = oneLine(name).replaceAll('\\', ' ').replaceAll('"', "'");
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(127)).read);
}

/** A name for formats that part words by blanks and have no quotes. */
export function oneWord(name: string): string {
  return name.replace(/[\s\p{Cc}#\\]/gu, '_') || '_';
}

/** A decimal number, Fortran's 1D3 included; NaN for anything else. */
export function parseNumber(word: string): number {
  if (!/^[+\-−]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)) return Number.NaN;
  return Number(word.replace(/d/i, 'e').replace('−', '-'));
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

/** Row `index` of a table `width` wide. Numbers read back exactly. */
export function row(values: ArrayLike<number>, width: number, index: number): string {
  let text = `${values[index * width]}`;
  for (let k = 1; k < width; k++) text += ` ${values[index * width + k]}`;
  return text;
}

/** Text for an XML element or attribute. */
export function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\ufffe\uffff]/gu, ' ').replace(/[<>&"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** A name for formats that end it at the line end. */
export function oneLine(name: string): string {
  return name.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}

/** A number as mesh files have it: the fewest digits that read back exactly, or `inf` or `nan`. */
export function numberText(value: number): string {
  if (Object.is(value, -0)) return '-0';
  return Number.isFinite(value) ? `${value}` : `${value}`.toLowerCase().replace('inity', '');
}
