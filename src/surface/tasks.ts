// What another thread does for `remesh`. All its tasks share one copy of the surface.
import { Mesh } from '../mesh/triangle/mesh.js';
import { type AuditTask, auditResult } from './audit/audit.js';
import { DiscreteSurface } from './model/discrete.js';
import { ImplicitSurface } from './model/implicit.js';
import { type SimplifyTask, simplifyPart } from './simplify/in-parts.js';
import { type Portable, partRunner, type SizingTask } from './sizing/sizing.js';

export function surfaceJob(portable: Portable) {
  if ('implicit' in portable) return partRunner(new ImplicitSurface(portable, {}));
  const surface = new DiscreteSurface({ ...portable, mesh: Mesh.revive(portable.mesh) });
  const remeshPart = partRunner(surface);
  return (task: SizingTask | SimplifyTask | AuditTask) => {
    if (!('kind' in task)) return remeshPart(task);
    return task.kind === 'audit' ? auditResult(surface.finder, task) : simplifyPart(surface, task);
  };
}
