// The direction in which the worst cells at a vertex all gain, after Freitag and Ollivier-Gooch (1997). It works on the
// space's own quality, where the placer's smooth distortion has its optimum elsewhere.
import { dotRows, normalise } from '../../geometry/space.js';
import type { TetEditor } from './editor.js';

const MOST_ACTIVE = 12;
/** Cells up to this many times as good as the worst count as worst too. */
const NEARLY = 1.12;

export class Ascent {
  /** A unit vector. */
  readonly direction = new Float64Array(3);
  private readonly gradients = new Float64Array(3 * MOST_ACTIVE);

  constructor(private readonly editor: TetEditor) {}

  /**
   * For the ball that `worstInBall` has measured, by differences over `step`. `free` takes from a vector what the vertex must not follow.
   * Returns the least gain per unit of length, or 0.
   */
  find(worst: number, step: number, free: (table: Float64Array, row: number) => void): number {
    const { editor, gradients, direction } = this;
    const { coords } = editor.mesh;
    const { faces, count, centre } = editor.ball;
    let active = 0;
    for (let i = 0; i < count && active < MOST_ACTIVE; i++) {
      const quality = editor.qualities[i];
      if (quality > NEARLY * worst) continue;
      for (let k = 0; k < 3; k++) {
        const home = coords[3 * centre + k];
        coords[3 * centre + k] += step;
        gradients[3 * active + k] = (editor.qualityOf(faces[i] >> 2) - quality) / step;
        coords[3 * centre + k] = home;
      }
      free(gradients, active++);
    }
    // The point of the gradients' hull that is nearest to zero, by Gilbert's method.
    direction.set(gradients.subarray(0, 3));
    let gain = 0;
    for (let round = 0; round <= 4 * active; round++) {
      let least = 0;
      for (let i = 1; i < active; i++)
        if (dotRows(gradients, i, direction, 0) < dotRows(gradients, least, direction, 0)) least = i;
      gain = dotRows(gradients, least, direction, 0);
      const own = dotRows(direction, 0, direction, 0);
      if (gain > 0.7 * own || round === 4 * active) break;
      const share = Math.min(1, (own - gain) / (own - 2 * gain + dotRows(gradients, least, gradients, least)));
      for (let k = 0; k < 3; k++) direction[k] += share * (gradients[3 * least + k] - direction[k]);
    }
    return Math.max(0, gain / normalise(direction)) || 0;
  }
}
