import { InputError } from '../errors.js';
import type { Trace } from '../geometry/shapes.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../job.js';
import { asMesh, type MeshInput } from '../mesh/input.js';
import { controlCells } from '../mesh/triangle/centres.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { OptionKinds } from '../options.js';
import { type CutGridReport, type FlowScheme, schemeCells, withInnerDiagonals } from './cut/cells.js';
import { connectHybrid } from './cut/hybrid.js';
import { fractureEdges, type Grid, type Rock, requirePlanar } from './grid.js';

/** The choice of a scheme, and the fractures that the mesh does not follow. */
export interface SchemeOptions {
  /** Default `two-point`, or `mimetic` with `traces`. */
  scheme?: FlowScheme;
  /** Fractures that the mesh need not follow. Their attributes may hold an aperture and a permeability. */
  traces?: readonly Trace[];
  /** Traces this near to each other or to the border touch it. Default: a thousandth of a cell. */
  snap?: number;
}

export const SCHEME_OPTIONS: OptionKinds<SchemeOptions> = { scheme: 'other', traces: 'list', snap: 'number' };

const SCHEMES: FlowScheme[] = ['two-point', 'mimetic', 'xfem'];

/** The mesh and the cells of a scheme, and how it connects them. */
export function discretise(input: MeshInput, options: SchemeOptions & Rock & JobOptions) {
  const { traces, centres, scheme = traces ? 'mimetic' : 'two-point' } = options;
  const isUncut = scheme === 'two-point' && !traces;
  const given = isUncut ? asMesh(input) : withInnerDiagonals(input);
  requirePlanar(given, options);
  if (!SCHEMES.includes(scheme)) throw new InputError(`scheme must be one of ${SCHEMES.join(', ')}, got ${scheme}`);
  if (scheme !== 'two-point' && centres === 'circumcentre')
    throw new InputError(`the scheme ${scheme} has its pressures at the centroids; circumcentres go with two-point`);
  if (traces) checkpoint(options, 'cutting', given.triangleCount);
  const { mesh, cells, cut } = isUncut
    ? { mesh: given, cells: controlCells(given, centres ?? 'circumcentre'), cut: undefined }
    : schemeCells(given, { ...options, scheme });
  if (cut) refuseAboveLimit(cells.count, options);
  const connectMatrix = scheme === 'two-point' ? undefined : (grid: Grid) => connectHybrid(grid, scheme);
  return { scheme, mesh, cells, cut, connectMatrix, warnings: cut ? cutWarnings(given, scheme, cut) : [] };
}

function cutWarnings(given: Mesh, scheme: FlowScheme, { dropped }: CutGridReport): string[] {
  const [first] = dropped;
  return [
    first &&
      `${new Set(dropped.map(({ id }) => id)).size} traces are left out, wholly or in part; the first is ${first.id} (${first.reason})`,
    fractureEdges(given).length > 0 && 'the mesh has fractures of its own, and the traces are added to them',
    scheme === 'two-point' && 'two-point fluxes are not consistent on cut cells; the scheme mimetic is',
  ].filter((warning) => typeof warning === 'string');
}
