// `--order 2`, a step after meshing that several commands share.

import { type Command, InvalidArgumentError } from 'commander';
import type { CurveCellsOptions, CurveReport } from '../src/grids/index.js';
import type { UnmetBound } from '../src/job.js';
import type { CurvedFigures } from '../src/mesh/curved/measure.js';
import type { MeshData } from '../src/mesh/data.js';
import type { Mesh } from '../src/mesh/triangle/mesh.js';
import { type CommonFlags, progressOf } from './options.js';
import { type Row, short } from './report.js';

export interface OrderFlags extends CommonFlags {
  order?: number;
}

export function withOrderOption(
  command: Command,
  description = '2 makes curved cells, with nodes on the true geometry',
): Command {
  return command.option('--order <1|2>', description, (text) => {
    if (text === '1' || text === '2') return Number(text);
    throw new InvalidArgumentError('It must be 1 or 2.');
  });
}

/** The result as it is, or with curved cells if those are asked for. Their report is then its member `curved`. */
export async function inOrder<Report extends { seconds: number; unmet?: UnmetBound[] }>(
  { mesh, report }: { mesh: Mesh | MeshData; report: Report },
  flags: OrderFlags,
  geometry: () => CurveCellsOptions,
): Promise<{ mesh: Mesh | MeshData; report: Report & { curved?: CurveReport }; rows: Row[] }> {
  if (flags.order !== 2) return { mesh, report, rows: [] };
  const { curve } = await import('../src/grids/curved/curve.js');
  const { mesh: result, report: curved } = curve(mesh, { ...geometry(), onProgress: progressOf(flags) });
  const unmet = [...(report.unmet ?? []), ...curved.unmet];
  return {
    mesh: result,
    report: { ...report, curved, unmet, seconds: report.seconds + curved.seconds },
    rows: [curvedRow(curved), jacobianRow(curved)],
  };
}

export function curvedRow({ curvedEdges, largestMove, mended, flatFaces }: CurveReport): Row {
  const flat = flatFaces > 0 ? `; ${flatFaces} faces lie on no surface, and stay flat` : '';
  return ['curved', `${curvedEdges} edges, by ${short(largestMove)} at most; ${mended} cells mended${flat}`];
}

export function jacobianRow({ nodes, minJacobian, area, volume }: CurvedFigures): Row {
  const size =
    volume === undefined ? `area ${Number(area?.toPrecision(8))}` : `volume ${Number(volume.toPrecision(8))}`;
  return ['order 2', `${nodes} nodes, ${size}; each Jacobian is at least ${short(minJacobian)} of its mean`];
}
