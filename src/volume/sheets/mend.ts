// Turns the cells that cutting has left into good ones. Sheets stay exact for as long as that helps; then they bend,
// only at the cells that are still poor, and by no more than it takes.
import { checkpoint, type JobOptions } from '../../job.js';
import type { TetMesh } from '../../mesh/tet/mesh.js';
import { Improver } from '../../remesh/tet/improve.js';
import type { Embedding } from './embedding.js';

export interface MendOptions extends JobOptions {
  /** Cells below this quality are worked on, and sheets bend for those below `least`. */
  goal: number;
  least: number;
  /** The most that a sheet may bend, and that the faces of a curved one may stray in any case, as `SheetWalls` has them. */
  slack: number;
  bend: number;
  /** Edges shorter than this many sizes are collapsed. */
  shortest: number;
}

/** In sizes: edges that bending may remove outright, the shortest that is split, and the longest that is made at first and at last. */
const [TINY, SHORTEST_TO_SPLIT, LONGEST, LONGEST_AT_LAST] = [0.15, 0.4, 1.5, 2];
/** A collapse may leave cells this poor, and those that are poorer bend their sheets before anything else is tried. */
const FLAT = 0.1;
const SWAP_BELOW = 0.45;
/** The share of the slack that is allowed at first, and what each round adds. */
const [FIRST_SHARE, MORE] = [0.3, 0.15];
/** From this round on, sheets that are joined may be laid on each other. */
const OVERLAP_ROUND = 9;
const MOST_ROUNDS = 24;
/** The share of the cells, the worst first, that are worked on for the goal. */
const MOST_TO_GOAL = 0.02;

/** Cutting scatters neighbours over memory, which tells once the cells outgrow a processor's last cache. */
const LARGE_MESH = 700_000;

export function mendSheets(embedding: Embedding, options: MendOptions): void {
  sortIfLarge(embedding.mesh);
  embedding.markSeams();
  mendChanges(embedding, options);
}

function sortIfLarge(mesh: TetMesh): void {
  if (mesh.cellCount > LARGE_MESH) mesh.sortCells();
}

/** Mends the cells that the editor has touched, which stand for `part` of the mesh. The seams of the sheets must be marked. */
export function mendChanges(
  { editor, walls }: Pick<Embedding, 'editor' | 'walls'>,
  options: MendOptions,
  part = 1,
): void {
  const { mesh } = editor;
  const { goal, least, slack, shortest } = options;
  const improver = new Improver(editor);
  improver.focusOnChanges();
  improver.climbs = editor.mayChangeTopology = true;
  improver.shortestToSplit = SHORTEST_TO_SPLIT;
  editor.longest = LONGEST;
  walls.bend = options.bend;
  const bending = (share: number, work: () => number) => {
    if (slack === 0) return 0;
    walls.slack = Math.min(1, share) * slack;
    walls.mostSlack = Math.max(walls.mostSlack, walls.slack);
    editor.isLoose = true;
    const made = work();
    [editor.isLoose, walls.slack] = [false, 0];
    return made;
  };

  checkpoint(options, 'coarsening', mesh.cellCount);
  improver.collapseBelow(shortest, FLAT);
  improver.swapBelow(goal);
  improver.collapseBelow(shortest, FLAT);
  improver.forgetSweep('collapse');
  bending(FIRST_SHARE, () => improver.collapseBelow(Math.min(shortest, TINY), FLAT));
  sortIfLarge(mesh);
  checkpoint(options, 'improving', mesh.cellCount);
  improver.relax();
  bending(FIRST_SHARE, () => improver.mendBelow(FLAT));
  improver.relax();
  improver.swapBelow(SWAP_BELOW);
  for (
    let round = 0, made = 1;
    round < (slack > 0 ? MOST_ROUNDS : 3) && (made > 0 || round <= OVERLAP_ROUND + 3);
    round++
  ) {
    checkpoint(options, 'removing slivers', mesh.cellCount);
    const share = FIRST_SHARE + MORE * round;
    if (round > 2) editor.longest = LONGEST_AT_LAST;
    walls.mayOverlap = round >= OVERLAP_ROUND;
    // Splits and collapses cost the most, and seldom help a cell that only bending can mend.
    improver.allows.insert = round > 0;
    made = improver.mendBelow(least);
    improver.allows.insert = true;
    if (share < 1 + MORE || round === OVERLAP_ROUND) improver.forgetSweep('loose');
    made += bending(share, () => improver.mendBelow(least));
    if (improver.lack === 0) break;
  }
  editor.longest = LONGEST;
  improver.forgetSweep('mend');
  improver.mendBelow(goal, MOST_TO_GOAL * part);
}
