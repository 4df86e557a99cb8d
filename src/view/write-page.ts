import VIEWER from '#viewer';
import { asCurvedData, type MeshInput } from '../mesh/input.js';
import { pageWithViewer, type Scene } from './page.js';

/** One HTML page that shows a mesh or a scene, and needs nothing else. `viewer` is a script in place of the package's own. */
export function writePage(shown: Scene | MeshInput, viewer: string = VIEWER): Uint8Array {
  const scene: Scene = (shown as Scene)?.frames
    ? (shown as Scene)
    : { title: 'Mesh', frames: [{ time: 0, mesh: asCurvedData(shown as MeshInput) }] };
  const frames = scene.frames.map(({ time, mesh }) => ({ time, mesh: asCurvedData(mesh) }));
  return pageWithViewer({ ...scene, frames }, viewer);
}
