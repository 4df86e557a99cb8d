import { readFileSync } from 'node:fs';
import { pageWithViewer, type Scene } from '../view/page.js';

/** The page for a scene, with the viewer that the build has put beside the library. */
export function pageOf(scene: Scene): Uint8Array {
  return pageWithViewer(scene, readFileSync(new URL('../../web/viewer.js', import.meta.url), 'utf8'));
}
