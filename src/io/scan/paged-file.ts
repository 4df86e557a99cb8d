// A file that is read piece by piece. Fresh memory costs more than reading does, so its tables never lie in memory whole.

/** A file on a disk, whose pages are loaded as they are asked for. */
export class PagedFile {
  /** Zeros, but for the pages that are held. Memory that is never written to is never claimed. */
  readonly pages: Uint8Array;
  private readonly isHeld: Uint8Array;

  constructor(
    readonly length: number,
    /** Fills `into` from this offset. */
    readonly read: (into: Uint8Array, offset: number) => void,
    readonly pageSize = 1 << 14,
    /** Gives room to read into. Node's own kind of array is searched far faster. */
    readonly allocate = (size: number): Uint8Array => new Uint8Array(size),
  ) {
    this.pages = new Uint8Array(length);
    this.isHeld = new Uint8Array(Math.ceil(length / pageSize));
  }

  /** The bytes between two offsets, which are held from now on. */
  subarray(from = 0, to = this.length): Uint8Array {
    const { pages, isHeld, pageSize } = this;
    const last = Math.ceil(Math.min(to, this.length) / pageSize);
    for (let page = Math.floor(from / pageSize); page < last; page++) {
      const first = page;
      while (page < last && !isHeld[page]) isHeld[page++] = 1;
      if (page > first) this.read(pages.subarray(first * pageSize, page * pageSize), first * pageSize);
    }
    return pages.subarray(from, to);
  }
}

/** A file's bytes, in memory or still on the disk. */
export type FileBytes = Uint8Array | PagedFile;

/** All the bytes, in memory. */
export const wholeFile = (file: FileBytes): Uint8Array => (file instanceof PagedFile ? file.subarray() : file);

/** The first `length` bytes of a file, as a file. */
export function startOf(file: FileBytes, length: number): FileBytes {
  return file instanceof PagedFile ? new PagedFile(length, file.read, file.pageSize) : file.subarray(0, length);
}

/** Copies the bytes from `offset` on. */
export function copyBytes(file: FileBytes, offset: number, into: Uint8Array): void {
  if (file instanceof PagedFile) file.read(into, offset);
  else into.set(file.subarray(offset, offset + into.length));
}

/** A stretch of a file that moves along it, and is small enough to stay in the processor's cache. */
export class FileWindow {
  /** The offset in the file of the first of `bytes`. */
  start = 0;
  bytes: Uint8Array;
  view: DataView;
  private room: Uint8Array | undefined;

  constructor(private readonly file: FileBytes) {
    this.bytes = file instanceof PagedFile ? new Uint8Array(0) : file;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** Makes it cover `size` bytes from `offset` on, or as many as the file has. Gives the place of that offset in it. */
  cover(offset: number, size: number): number {
    const { file, start } = this;
    if (offset >= start && Math.min(offset + size, file.length) <= start + this.bytes.length) return offset - start;
    const { pageSize, allocate } = file as PagedFile;
    const wanted = Math.max(size, 16 * pageSize);
    if (!this.room || this.room.length < wanted) this.room = allocate(wanted);
    this.start = offset;
    this.bytes = this.room.subarray(0, Math.max(0, file.length - offset));
    this.view = new DataView(this.room.buffer, this.room.byteOffset, this.bytes.length);
    copyBytes(file, offset, this.bytes);
    return 0;
  }

  /** The first offset from `from` on that holds this byte, or −1. */
  indexOf(byte: number, from: number): number {
    for (let offset = from; offset < this.file.length; offset = this.start + this.bytes.length) {
      const place = this.cover(offset, 1);
      const found = this.bytes.indexOf(byte, place);
      if (found >= 0) return this.start + found;
    }
    return -1;
  }
}
