declare module 'occt-import-js' {
  export default function load(settings: object): Promise<unknown>;
}
