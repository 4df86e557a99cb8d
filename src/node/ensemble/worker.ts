// A worker thread of an ensemble: it meshes one member for each message, and answers with the outcome.

import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../errors.js';
import { meshFractures } from '../../fracture/mesh-fractures.js';
import { aboutFile } from '../files.js';
import { Ledger } from '../ledger.js';
import { loadMap } from '../map.js';
import { saveNetwork } from '../save-network.js';
import type { MemberOptions, Outcome } from './ensemble.js';
import { WriteGate } from './gate.js';
import type { Member } from './plan.js';

const options: MemberOptions = workerData.options;
const gate = new WriteGate(workerData.gate);

async function meshMember({ file, outputs }: Member): Promise<Outcome | undefined> {
  const warnings: string[] = [];
  try {
    const { traces, crs } = await loadMap({
      traces: [file],
      columns: options.columns,
      onWarning: (text) => warnings.push(text),
    });
    const result = aboutFile(file, () => meshFractures(traces, { ...options, crs: options.crs ?? crs }));
    if (!gate.enter()) return undefined;
    const ledger = Object.assign(new Ledger((text) => warnings.push(text)), {
      form: { binary: options.binary, format: options.format },
    });
    const written = await ledger.run(() => saveNetwork(traces, result, outputs, options));
    const { report } = result;
    return {
      file,
      status: report.unmet.length > 0 ? 'unmet' : 'done',
      outputs: written,
      ...report,
      warnings: [...warnings, ...report.warnings],
    };
  } catch (error) {
    if (error instanceof InputError) return { file, status: 'refused', error: error.message };
    return { file, status: 'failed', error: `${file}: ${error instanceof Error ? error.stack : error}` };
  }
}

parentPort?.on('message', async (member: Member) => parentPort?.postMessage(await meshMember(member)));
