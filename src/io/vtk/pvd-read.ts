import { SaxesParser } from 'saxes';
import { InputError } from '../../errors.js';
import { decodeText } from '../scan/text.js';
import type { Frame } from './pvd.js';

/** Reads the index of a ParaView series. A frame without a time gets its number. */
export function readPvd(bytes: Uint8Array): Frame[] {
  const frames: Frame[] = [];
  const parser = new SaxesParser();
  parser.on('error', ({ message }) => {
    throw new InputError(`line ${message}`);
  });
  parser.on('opentag', ({ name, attributes: { file, timestep } }) => {
    if (name !== 'DataSet') return;
    const time = timestep ? Number(timestep) : frames.length;
    if (!file || !Number.isFinite(time))
      throw new InputError(`line ${parser.line}: a DataSet needs a file and a finite timestep`);
    frames.push({ time, file });
  });
  parser.write(decodeText(bytes).trim()).close();
  if (frames.length === 0) throw new InputError('it lists no DataSet');
  return frames;
}
