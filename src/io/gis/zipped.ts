import { unzipSync } from 'fflate';
import { InputError } from '../../errors.js';
import type { ReadOptions } from '../options.js';
import type { Drawing } from './features.js';
import { chooseLayer } from './layers.js';
import { kindOfShapes, readShapefile } from './shapefile.js';

const MOST_BYTES = 2 ** 31;

/** Reads one shapefile of a .zip, in whatever folder of it. */
export function readZippedShapefile(bytes: Uint8Array, options: ReadOptions = {}): Promise<Drawing> {
  let total = 0;
  let files: Record<string, Uint8Array>;
  try {
    files = unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        // macOS adds a hidden twin of each file.
        if (!/\.(shp|dbf|prj|cpg)$/i.test(name) || /(^|[/\\])(\._|__MACOSX)/.test(name)) return false;
        total += originalSize;
        if (total > MOST_BYTES) throw new Error('it unpacks to more than 2 GB');
        return true;
      },
    });
  } catch (error) {
    throw new InputError(`it cannot be unzipped: ${(error as Error).message}`);
  }
  const stems = Object.keys(files).flatMap((path) => (/\.shp$/i.test(path) ? path.slice(0, -4) : []));
  if (stems.length === 0) throw new InputError('the archive holds no .shp file');
  const byPath = new Map(Object.entries(files).map(([path, content]) => [path.toLowerCase(), content]));
  const baseOf = (stem: string) => stem.replace(/.*[/\\]/, '');
  const areDistinct = new Set(stems.map(baseOf)).size === stems.length;
  const layers = stems.map((stem) => {
    const beside = (extension: string) => byPath.get(stem.toLowerCase() + extension);
    const shapes = beside('.shp') as Uint8Array;
    return { name: areDistinct ? baseOf(stem) : stem, kind: kindOfShapes(shapes), shapes, beside };
  });
  const { shapes, beside } = chooseLayer(layers, options);
  return readShapefile(shapes, { ...options, beside });
}
