// `fracture` for networks in space.

import { InputError } from '../src/errors.js';
import type { NetworkOptions, NetworkReport } from '../src/fracture/index.js';
import type { Box3 } from '../src/geometry/space.js';
import { isCad } from '../src/io/cad/cad.js';
import { oneLine } from '../src/io/scan/text.js';
import { loadSurface } from '../src/node/formats.js';
import { offTheRecord } from '../src/node/ledger.js';
import { loadWellPaths } from '../src/node/network.js';
import { flagOf } from './options.js';
import { type Row, short, tetRows } from './report.js';

export type SpaceFlags = Omit<NetworkOptions, 'domain' | 'wells' | 'method'> & {
  domain?: number[] | string;
  wells?: string[];
  method?: string;
};

const PLANAR_ONLY = [
  'minSize',
  'minLength',
  'columns',
  'overlay',
  'wellSize',
  'lines',
  'outlineTolerance',
  'project',
  'voronoi',
  'quads',
  'quadRatio',
];

export async function networkOptions(flags: SpaceFlags): Promise<NetworkOptions> {
  const { size, maxSize, snap, matrix, maxCells, domain } = flags;
  const stray = PLANAR_ONLY.find((key) => key in flags);
  if (stray) throw new InputError(`${flagOf(stray)} goes with traces in the plane, not with fractures in space`);
  const wells = [];
  for (const path of flags.wells ?? []) wells.push(...(await loadWellPaths(path)));
  const solid = async (path: string) =>
    isCad(path)
      ? (await import('../src/node/cad.js')).loadCad(path, { deflection: { share: 2e-4 } })
      : offTheRecord(() => loadSurface(path));
  const method = flags.method as NetworkOptions['method'];
  return {
    size,
    maxSize,
    snap,
    matrix,
    maxCells,
    method,
    wells,
    domain: typeof domain === 'string' ? await solid(domain) : (domain as Box3 | undefined),
  };
}

export function shapeRows(report: NetworkReport): Row[] {
  const { vertices, cells, wells, minDihedral } = report;
  return [
    ['mesh', `${vertices} vertices, ${cells} ${minDihedral === undefined ? 'triangles' : 'tetrahedra'}`],
    ...(minDihedral === undefined ? [] : tetRows(report as Required<NetworkReport>)),
    [
      'fractures',
      `${report.traces} as ${report.fractureFaces} triangles with angles from ${short(report.minAngle)}°, by ${report.method}`,
    ],
    ...wells.map(({ name, traces }, i): Row => [i ? '' : 'wells', `${oneLine(name)} meets ${traces.length} fractures`]),
  ];
}
