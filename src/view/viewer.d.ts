/** The script of the viewer, which the build writes. */
declare module '#viewer' {
  const script: string;
  export default script;
}
