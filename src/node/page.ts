import { readFileSync } from 'node:fs';
import { type Scene, writePage } from '../view/page.js';

/** The page for a scene, with the viewer that the build has put beside the library. */
export function pageOf(scene: Scene): Uint8Array {
  return writePage(scene, readFileSync(new URL('../../web/viewer.js', import.meta.url), 'utf8'));
}
