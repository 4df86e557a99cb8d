import { InputError } from '../../errors.js';
import { sin } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import type { UnmetBound } from '../../job.js';
import { censusOf, type VolumeMesh } from '../../mesh/cell-mesh.js';
import { fieldsOf } from '../../mesh/fields.js';
import { Simplices } from '../../mesh/simplices.js';
import { measureTets, type TetQuality } from '../../mesh/tet/quality.js';
import { transfer } from '../../transfer/transfer.js';
import { mendSheets } from '../../volume/sheets/mend.js';
import type { FitOptions } from '../fit/fitted.js';
import type { Labels } from '../labels.js';
import type { VolumeFigures } from './contour.js';
import { divide, labelled } from './divide.js';
import { VolumeInterface } from './interface.js';

/** Tetrahedra whose faces follow an interface, with the fields of the given ones. */
export interface FittedVolume {
  mesh: VolumeMesh;
  report: TetQuality &
    VolumeFigures &
    Labels & { vertices: number; cells: number; unmet: UnmetBound[]; seconds: number };
}

/** Dihedral angles: cells below the first are worked on, and for those below the second the interface may give way. */
const [GOAL, LEAST] = [20, 10];
/** As shares of the edge length: how far it may give way, and how far a face may be from a curved interface. */
const [SLACK, BEND] = [0.3, 0.1];

export function conformVolume(given: VolumeMesh, options: FitOptions & { snap: number }, start: number): FittedVolume {
  if (options.order === 2)
    throw new InputError('order 2 goes with a planar mesh; for tetrahedra, adapt the result with it');
  const { minAngle = 0 } = options;
  const view = new Simplices(given);
  const division = divide(view, new VolumeInterface(view, options), true, options);
  const { mesh: tets, editor } = division.embedding;
  const [goal, least] = [GOAL, LEAST].map((angle) => sin(Math.max(angle, minAngle + 0.5) * DEGREE));
  for (let t = 0; t < tets.cellSlots && minAngle > 0; t++)
    if (tets.hasCell(t) && editor.qualityOf(t) < least) editor.touchCell(t);
  mendSheets(division.embedding, { ...options, goal, least, slack: SLACK, bend: BEND, shortest: options.snap });
  tets.compact();
  const { mesh: bare, figures } = labelled(division, options);
  const fields = fieldsOf(given);
  const moved = fields.length > 0 ? transfer(given, bare, { ...options, fields }) : undefined;
  const mesh = moved?.mesh ?? bare;
  const quality = measureTets(mesh.coords, mesh.volume.tetrahedra);
  const unmet = moved?.report.unmet ?? [];
  if (quality.minDihedral < minAngle)
    unmet.push({
      bound: 'minAngle',
      message: `the least dihedral angle is ${quality.minDihedral.toPrecision(3)}°, not ${minAngle}°`,
      at: quality.worstAt,
    });
  return {
    mesh,
    report: { ...censusOf(mesh), ...quality, ...figures, unmet, seconds: (performance.now() - start) / 1000 },
  };
}
