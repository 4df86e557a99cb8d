// A worker thread of an ensemble: it meshes one member for each message, and answers with the outcome.

import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../errors.js';
import { meshFractures } from '../../fracture/mesh-fractures.js';
import type { FractureReport } from '../../fracture/plane/report.js';
import type { NetworkOptions } from '../../fracture/space/mesh-network.js';
import type { NetworkReport } from '../../fracture/space/report.js';
import { aboutFile } from '../files.js';
import { Ledger } from '../ledger.js';
import { loadMap } from '../map.js';
import { saveNetwork } from '../save-network.js';
import type { MemberOptions, Outcome } from './ensemble.js';
import { WriteGate } from './gate.js';
import type { Member } from './plan.js';

const options: MemberOptions = workerData.options;
const gate = new WriteGate(workerData.gate);

async function meshPlane(file: string, onWarning: (text: string) => void) {
  const { traces, crs } = await loadMap({ traces: [file], columns: options.columns, onWarning });
  const result = aboutFile(file, () => meshFractures(traces, { ...options, crs: options.crs ?? crs }));
  return { report: result.report, save: (outputs: string[]) => saveNetwork(traces, result, outputs, options) };
}

async function meshSpace(file: string, onWarning: (text: string) => void, space: NetworkOptions) {
  const { loadNetwork, meshNetworkFiles } = await import('../network.js');
  const network = await loadNetwork(file, { onWarning });
  return aboutFile(file, () => meshNetworkFiles(network, space));
}

async function meshMember({ file, outputs }: Member): Promise<Outcome<FractureReport | NetworkReport> | undefined> {
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  try {
    const { report, save } = await (options.space
      ? meshSpace(file, onWarning, options.space)
      : meshPlane(file, onWarning));
    if (!gate.enter()) return undefined;
    const ledger = Object.assign(new Ledger(onWarning), {
      form: { binary: options.binary, format: options.format },
    });
    const written = await ledger.run(() => save(outputs));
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
