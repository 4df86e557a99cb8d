// The WebAssembly kernel that parses and prints numbers. Its memory is scratch: only the input outlasts a call.
import BYTES from '#kernel';
import { FIELD_SIZE, FIELDS, INPUT, INPUT_SIZE, KIND, NEXT, OFFSET, PAGES, WIDTH } from './kernel-layout.js';
import { copyBytes, type FileBytes } from './paged-file.js';
import { numberText } from './text.js';

/** As kernel/ documents them. */
interface Calls {
  parseNumber(at: number): number;
  parseRows(at: number, end: number, count: number, fields: number, byLine: boolean, lead: number): number;
  printNumber(at: number, value: number): number;
  printRows(count: number, fields: number, lead: number): number;
  encodeBase64(groups: number): void;
  decodeBase64(at: number, most: number): number;
}

/** Neither of the libraries of types that the source is checked against has it. */
declare const WebAssembly: {
  Memory: new (limits: object) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Calls };
};

export class Kernel {
  readonly calls: Calls;
  readonly bytes: Uint8Array;
  readonly integers: Int32Array;
  readonly reals: Float64Array;
  /** Which stretch of which file is the input. */
  stretch: Stretch | undefined;

  constructor() {
    const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    this.bytes = new Uint8Array(memory.buffer);
    this.integers = new Int32Array(memory.buffer);
    this.reals = new Float64Array(memory.buffer);
    const printAsString = (at: number, value: number) => {
      for (const letter of `${numberText(value)} `) this.bytes[at++] = letter.charCodeAt(0);
      return at;
    };
    this.calls = new WebAssembly.Instance(new WebAssembly.Module(BYTES), {
      env: { memory },
      print: { printAsString },
    }).exports;
  }

  /** Sets what every field has, and gives its address. */
  describe(index: number, width: number, kind: number, address: number, offset: number): number {
    const field = FIELDS + FIELD_SIZE * index;
    this.integers[(field + WIDTH) >> 2] = width;
    this.integers[(field + KIND) >> 2] = kind;
    this.integers[(field + NEXT) >> 2] = address;
    this.reals[(field + OFFSET) >> 3] = offset;
    return field;
  }
}

let loaded: Kernel | null | undefined;

/** Null where WebAssembly is missing, barred by a page's policy, or short of address space. Plain code then does the work. */
export function loadKernel(): Kernel | null {
  if (loaded !== undefined) return loaded;
  try {
    loaded = new Kernel();
  } catch {
    loaded = null;
  }
  return loaded;
}

interface Stretch {
  from: number;
  to: number;
}

/** The kernel loads words of eight bytes, also at the end of its input. */
const PADDING = 16;

/** Gives the kernel the stretch of a file that it is to read. */
export class KernelInput {
  /** The address before which a word must end, to be whole. */
  end = 0;
  private readonly stretch: Stretch = { from: 0, to: 0 };

  constructor(
    readonly kernel: Kernel,
    private readonly file: FileBytes,
  ) {}

  static of(file: FileBytes): KernelInput | undefined {
    const kernel = loadKernel();
    return kernel ? new KernelInput(kernel, file) : undefined;
  }

  /** Makes the input cover `size` bytes from `offset` on, or as many as the file has. Gives the address of that offset. */
  cover(offset: number, size: number): number {
    const { kernel, stretch, file } = this;
    if (
      kernel.stretch !== stretch ||
      offset < stretch.from ||
      (offset + size > stretch.to && stretch.to < file.length)
    ) {
      const length = Math.max(0, Math.min(INPUT_SIZE, file.length - offset));
      kernel.stretch = undefined;
      copyBytes(file, offset, kernel.bytes.subarray(INPUT, INPUT + length));
      kernel.bytes.fill(0, INPUT + length, INPUT + length + PADDING);
      [kernel.stretch, stretch.from, stretch.to] = [stretch, offset, offset + length];
      this.end = INPUT + length + +(stretch.to >= file.length);
    }
    return INPUT + offset - stretch.from;
  }
}
