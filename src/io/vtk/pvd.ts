import { escapeXml } from '../scan/text.js';

/** One mesh of a series. `file` is relative to the .pvd, with forward slashes. */
export interface Frame {
  time: number;
  file: string;
}

/** Writes the index of a ParaView series. */
export function writePvd(frames: readonly Frame[]): string {
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="0.1">',
    '<Collection>',
    ...frames.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>`),
    '</Collection>',
    '</VTKFile>\n',
  ].join('\n');
}
