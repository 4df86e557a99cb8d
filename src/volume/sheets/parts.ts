// A large mesh with sheets is mended in parts with frozen seams, which threads can share, and then along the seams.
// The parts depend on the mesh alone, so the result is the same on any number of threads.
import { ConvexPolygon } from '../../geometry/polygon3.js';
import type { Point3 } from '../../geometry/space.js';
import { checkpoint } from '../../job.js';
import { TetMesh } from '../../mesh/tet/mesh.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type Pool, runBatch } from '../../pool.js';
import { partition } from '../../remesh/partition.js';
import { SEAM, TetDivision } from '../../remesh/tet/parts.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import { Reference } from '../reference.js';
import { type Embedding, type Surroundings, sheetEditor } from './embedding.js';
import { type MendOptions, mendChanges, mendSheets } from './mend.js';
import { FIRST_SEAM, Patches } from './patches.js';
import { NO_SHEET, PieceSheet } from './sheet.js';

/** The most cells of a part. With fewer, more of them are at a seam, and a thread takes as long to compile as to mend. */
const PART_CELLS = 400_000;

/** The cells at a seam are as many as this many times its vertices would have elsewhere. */
const SEAM_WIDTH = 2;

interface SheetsContext extends Pick<Surroundings, 'tolerance' | 'snap' | 'scale'> {
  layout: PatchLayout;
  flatness: number;
  /** The corners of each piece of each sheet. */
  sheets: ({ rings: (readonly Point3[])[]; spacing: number } | undefined)[];
}

interface MendTask {
  /** Its last column says which vertices the editor has touched. */
  part: TetMesh;
  seamVertices: number;
  patches: Patches;
  settings: Pick<MendOptions, 'goal' | 'least' | 'slack' | 'bend' | 'shortest'>;
}

interface MendedPart extends Pick<MendTask, 'part' | 'patches'> {
  mostSlack: number;
}

/** `mendSheets`, for sheets of pieces. */
export function mendInParts(embedding: Embedding, options: MendOptions & { pool?: Pool; partCells?: number }): void {
  const { partCells = PART_CELLS } = options;
  const { mesh, editor, walls, patches } = embedding;
  if (mesh.cellCount <= partCells) {
    mendSheets(embedding, options);
    return;
  }
  const context = contextOf(embedding);
  options.pool?.prepare('sheets', context);
  editor.makeRoom();
  mesh.addAttribute('vertex', 'touched').values.set(editor.touched);
  mesh.sortInSpace();
  embedding.markSeams();
  // An even count, so that two threads end together.
  const division = divide(mesh, 2 * Math.ceil(mesh.cellCount / (2 * partCells)));
  const { goal, least, slack, bend, shortest } = options;
  const settings = { goal, least, slack, bend, shortest };
  const results = runBatch<MendTask, MendedPart>(
    {
      job: 'sheets',
      context,
      count: division.count,
      task: (index) => ({
        part: division.part(index),
        seamVertices: division.seamVerticesOf(index),
        patches,
        settings,
      }),
      run: (task) => mendPart(embedding, task),
    },
    options.pool,
    (done = 0) => checkpoint(options, 'improving', mesh.cellCount, done / division.count),
  );
  for (const result of results) renumber(result, patches);
  const seamVertices = division.join(results.map(({ part }) => part));
  mesh.vertexAttributes.pop();
  editor.touched.fill(0);
  if (seamVertices !== undefined) walls.mostSlack = Math.max(...results.map(({ mostSlack }) => mostSlack));
  const left = seamVertices ?? mesh.vertexSlots;
  for (let v = 0; v < left; v++) editor.touchBall(editor.ball.gather(v));
  // What a part has left poor may have waited for a seam.
  for (let t = 0; t < mesh.cellSlots; t++) if (editor.qualityOf(t) < least) editor.touchCell(t);
  mendChanges(embedding, options, Math.min(1, (SEAM_WIDTH * left) / mesh.vertexSlots));
}

/** What a thread of a pool does. */
export function sheetsJob({ layout, flatness, sheets, ...shared }: SheetsContext) {
  const surroundings = {
    ...shared,
    reference: new Reference({ ...layout, mesh: Mesh.revive(layout.mesh) }, shared.tolerance, flatness),
    sheets: sheets.map((sheet) =>
      sheet
        ? new PieceSheet(
            sheet.rings.map((ring) => new ConvexPolygon(ring)),
            sheet.spacing,
            shared.snap,
          )
        : NO_SHEET,
    ),
  };
  return (task: MendTask) => mendPart(surroundings, task);
}

function contextOf({ reference: { layout, flatness }, tolerance, snap, scale, sheets }: Embedding): SheetsContext {
  const plain = sheets.map((sheet) =>
    sheet instanceof PieceSheet
      ? { rings: sheet.pieces.map(({ corners }) => corners), spacing: sheet.spacing }
      : undefined,
  );
  return { layout, flatness, tolerance, snap, scale, sheets: plain };
}

function divide(mesh: TetMesh, count: number): TetDivision {
  const cells = { coords: mesh.coords, dimension: 3, vertices: mesh.corners, corners: 4, slots: mesh.cellSlots };
  return new TetDivision(mesh, partition(cells, new Float32Array(mesh.cellSlots).fill(1), count), count);
}

function mendPart(surroundings: Omit<Surroundings, 'patches'>, task: MendTask): MendedPart {
  const [part, patches] = [TetMesh.revive(task.part), Patches.copyOf(task.patches)];
  const tools = sheetEditor(part, { ...surroundings, patches });
  tools.editor.seamVertices = task.seamVertices;
  tools.editor.touched = Int32Array.from(part.vertexAttributes[part.vertexAttributes.length - 1].values);
  // Before, so that no part depends on another; after, so that the seams do not depend on this thread's last one.
  surroundings.reference.forget();
  mendChanges(tools, task.settings);
  surroundings.reference.forget();
  part.compact();
  return { part, patches, mostSlack: tools.walls.mostSlack };
}

/** Gives a part the numbers that the whole has for its patches and seams. */
function renumber({ part, patches: own }: MendedPart, whole: Patches): void {
  const { patches, seams } = whole.absorb(own);
  for (let h = 0; h < 4 * part.cellSlots; h++) if (part.patches[h] !== SEAM) part.patches[h] = patches[part.patches[h]];
  for (const lines of part.lines.byVertex.values())
    for (let i = 1; i < lines.length; i += 2) if (lines[i] >= FIRST_SEAM) lines[i] = seams[lines[i] - FIRST_SEAM];
}
