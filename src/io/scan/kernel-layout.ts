// Where things lie in the memory of the kernel. Both the library and kernel/ import this, so it holds only whole numbers.

/** Below this are the kernel's own tables. */
export const FIELDS = 0x10000;
/** A field describes neighbouring columns of a table. These are the places within it. */
export const FIELD_SIZE = 64;
export const MOST_FIELDS = 256;
export const WIDTH = 0;
export const KIND = 4;
/** The address of its next number. */
export const NEXT = 8;
/** After parsing whole numbers: 0 if they all were. */
export const ANY_BITS = 12;
/** Doubles. What is added in printing and taken off in parsing, the rise of a series, and the range of whole numbers. */
export const OFFSET = 16;
export const STEP = 24;
export const LEAST = 32;
export const MOST = 40;

/** The kinds of field. One without numbers is a series in printing, and is passed over in parsing. */
export const NO_NUMBERS = 0;
export const REALS = 1;
export const INTEGERS = 2;

export const NUMBERS = 0x14000;
export const MOST_NUMBERS = 0x4000;

/** A stretch of the file that is being read, with zeros after it. */
export const INPUT = 0x34000;
export const INPUT_SIZE = 0x20000;

/** The room that a printed number needs, with its blank and the bytes beyond it that are written over. */
export const NUMBER_ROOM = 32;
export const OUTPUT = 0x55000;
export const OUTPUT_SIZE = 0x2b000;

/** Of 64 kB each. */
export const PAGES = 8;
