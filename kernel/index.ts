// Numbers to and from text, in AssemblyScript. As WebAssembly these loops are quick from their first call, where V8
// would take as long to optimise them as a file of a million cells takes to print. See src/io/scan/kernel.ts.
export { decodeBase64, encodeBase64 } from './base64';
export { parseNumber, parseRows } from './parse';
export { printNumber, printRows } from './print';
