/** What any reader may be given. */
export interface ReadOptions {
  /** Hears of what the file holds and the result leaves out or changes. */
  onWarning?: (message: string) => void;
  /** Gives the file of the same name with another extension, for formats of several files. */
  beside?: (extension: string) => Uint8Array | undefined;
  /** Take the boundary surface of volume cells, which are otherwise refused. */
  boundary?: boolean;
}

/** What any writer may be given. */
export interface WriteOptions {
  /** Write the binary form of a format that has both. */
  binary?: boolean;
}
