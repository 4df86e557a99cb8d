/** The WebAssembly that the build makes of kernel/. */
declare module '#kernel' {
  const bytes: Uint8Array;
  export default bytes;
}
