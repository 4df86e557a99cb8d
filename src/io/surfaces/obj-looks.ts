// The texture coordinates and materials of an OBJ file, as cell attributes.
import type { Attribute } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { MATERIAL, MATERIAL_LIBRARY, UV } from '../../mesh/texture.js';
import type { Output } from '../scan/output.js';
import { oneLine } from '../scan/text.js';

/** Gathers them face by face. */
export class Looks {
  readonly uvs: number[] = [];
  readonly libraries: string[] = [];
  private readonly materials = new Map<string, number>();
  private material = 0;
  private readonly faces: { region: number; material: number; corners: number[]; uvs: number[] }[] = [];

  use(name: string): void {
    if (name && !this.materials.has(name)) this.materials.set(name, this.materials.size + 1);
    this.material = this.materials.get(name) ?? 0;
  }

  /** Gives the number of the face, to be its region until `finish`. A corner without coordinates has −1 in `uvs`. */
  addFace(region: number, corners: number[], uvs: number[]): number {
    return this.faces.push({ region, material: this.material, corners, uvs }) - 1;
  }

  /** For a mesh of triangles alone. */
  finish({ regions, triangles, cellAttributes }: MeshData): void {
    const faces = Array.from(regions, (face) => this.faces[face]);
    const label = (name: string, values: number[], names: Iterable<string>) =>
      cellAttributes.push({
        name,
        components: 1,
        values: Float64Array.from(values),
        kind: 'label',
        names: new Map([...names].map((text, i) => [i + 1, text])),
      });
    regions.set(faces.map(({ region }) => region));
    if (this.materials.size > 0)
      label(
        MATERIAL,
        faces.map(({ material }) => material),
        this.materials.keys(),
      );
    if (this.libraries.length > 0)
      label(
        MATERIAL_LIBRARY,
        faces.map(() => 1),
        [this.libraries.join(' ')],
      );
    if (this.uvs.length === 0) return;
    const values = new Float64Array(2 * triangles.length).map((_, i) => {
      const { corners, uvs } = faces[Math.floor(i / 6)];
      return this.uvs[2 * uvs[corners.indexOf(triangles[i >> 1])] + (i & 1)] ?? Number.NaN;
    });
    cellAttributes.push({ name: UV, components: 6, values, kind: 'scalar' });
  }
}

/** Whether an OBJ file holds this cell attribute. */
export function isLook({ name, components, names }: Attribute, { quads }: MeshData): boolean {
  return name === UV
    ? components === 6 && quads.length === 0
    : Boolean(names) && (name === MATERIAL || name === MATERIAL_LIBRARY);
}

/** Writes the library and the distinct coordinates. Gives the number of each corner's, or 0, and each cell's material. */
export function writeLooks(data: MeshData, out: Output) {
  const [uv, material, library] = [UV, MATERIAL, MATERIAL_LIBRARY].map((name) =>
    data.cellAttributes.find((field) => field.name === name && isLook(field, data)),
  );
  for (const name of library?.names?.values() ?? []) out.line(`mtllib ${oneLine(name)}`);
  const numbers = new Map<string, number>();
  const corners =
    uv &&
    data.triangles.map((_, h) => {
      const text = uv.values.subarray(2 * h, 2 * h + 2).join(' ');
      if (text.includes('NaN')) return 0;
      if (!numbers.has(text)) {
        out.line(`vt ${text}`);
        numbers.set(text, numbers.size + 1);
      }
      return numbers.get(text) as number;
    });
  return { corners, materialOf: (cell: number) => oneLine(material?.names?.get(material.values[cell]) ?? '') };
}
