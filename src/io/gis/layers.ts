import { InputError } from '../../errors.js';
import type { ReadOptions } from '../options.js';
import { shown } from '../scan/text.js';

/** A layer of a file that has several. Its kind is undefined if it may hold any. */
export interface Layer {
  name: string;
  kind: ReadOptions['wanted'];
}

/** The layer of the given name, or else the only one of the kind that is wanted. */
export function chooseLayer<T extends Layer>(layers: T[], { layer, wanted }: ReadOptions): T {
  const names = (list: T[]) =>
    list
      .slice(0, 20)
      .map(({ name }) => shown(name))
      .join(', ');
  if (layers.length === 0) throw new InputError('it holds no layer of points, lines or polygons');
  if (layer !== undefined) {
    const found =
      layers.find(({ name }) => name === layer) ??
      layers.find(({ name }) => name.toLowerCase() === layer.toLowerCase());
    if (found) return found;
    throw new InputError(`it has no layer ${shown(layer)}, but ${names(layers)}`);
  }
  const fitting = layers.filter(({ kind }) => !kind || !wanted || kind === wanted);
  const choices = fitting.length > 0 ? fitting : layers;
  if (choices.length === 1) return choices[0];
  throw new InputError(`it has the layers ${names(choices)}: choose one by writing :LAYER after the file's name`);
}
