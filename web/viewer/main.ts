// The script of a page from `pageWithViewer`.
import { unpack } from '../../src/io/scan/packed.js';
import { openViewer, type Showing } from './viewer.js';

const [scene, ...frames] = document.querySelectorAll('script.scene, script.frame');
openViewer()?.show({ ...unpack<Showing>(scene.textContent), frame: (index) => unpack(frames[index].textContent) });
