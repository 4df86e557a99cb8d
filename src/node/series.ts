import { basename, dirname, extname, join } from 'node:path';
import { type Frame, writePvd } from '../io/vtk/pvd.js';
import type { MeshData } from '../mesh/data.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { saveMesh } from './formats.js';

/** Writes `name.pvd` and its frames `name/name-0000.vtu`… The index is whole after every frame. */
export class SeriesWriter {
  private readonly frames: Frame[] = [];

  constructor(private readonly path: string) {}

  async add(mesh: Mesh | MeshData, time: number): Promise<void> {
    const name = basename(this.path, extname(this.path));
    const file = `${name}/${name}-${String(this.frames.length).padStart(4, '0')}.vtu`;
    this.frames.push({ time, file });
    const alongside = new Map([[this.path, writePvd(this.frames)]]);
    await saveMesh(mesh, join(dirname(this.path), file), { alongside });
  }
}
