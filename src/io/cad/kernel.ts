// What is asked of OpenCascade: to read and heal a file, to imprint solids on each other, and a first tessellation.
import type { OpenCascadeInstance, TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../../errors.js';
import { type Box3, diagonalOfBox } from '../../geometry/space.js';
import { addTo } from '../../lists.js';

/** A tessellated shape as BREP text. Each use of a face or a solid in it has the number of the given use that it comes from. */
export interface Description {
  text: string;
  /** The faces of the solids come first, and then the loose ones. Absent if the shape is the given one. */
  faces?: number[];
  solids?: number[];
}

/** Faces whose edges are nearer than this fraction of the diagonal are sewn, and solids this near touch. */
const [SEWING, TOUCHING] = [1e-4, 1e-6];

/** Finds a shape among others, whatever its orientation. */
class ShapeIndex {
  private readonly buckets = new Map<number, [TopoDS_Shape, number][]>();

  constructor(private readonly oc: OpenCascadeInstance) {}

  add(shape: TopoDS_Shape, value: number): void {
    addTo(this.buckets, this.hashOf(shape), [shape, value]);
  }

  /** The value that it was first added with, or −1. */
  find(shape: TopoDS_Shape): number {
    return this.buckets.get(this.hashOf(shape))?.find(([other]) => other.IsSame(shape))?.[1] ?? -1;
  }

  private hashOf(shape: TopoDS_Shape): number {
    return this.oc.ReplicadShapeHasher.HashCode(shape, 2 ** 30);
  }
}

/** A model in the kernel. Nothing is freed, since the kernel goes with it. */
export class KernelModel {
  readonly box: Box3;
  private readonly shape: TopoDS_Shape;
  private readonly solids: TopoDS_Shape[];
  private readonly loose: TopoDS_Shape[];

  constructor(
    private readonly oc: OpenCascadeInstance,
    format: 'step' | 'brep',
    bytes: Uint8Array,
  ) {
    this.shape = format === 'step' ? this.readStep(bytes) : oc.BRepToolsWrapper.Read(new TextDecoder().decode(bytes));
    if (this.shape.IsNull() || this.facesOf(this.shape).length === 0) throw new InputError('it holds no faces');
    // A BREP file may bring triangles of its own.
    oc.BRepTools.Clean(this.shape, true);
    this.solids = this.explore(this.shape, 'TopAbs_SOLID');
    this.loose = this.explore(this.shape, 'TopAbs_FACE', 'TopAbs_SOLID');
    this.box = this.boxOf(this.shape);
  }

  /** As it was given, perhaps without triangles. */
  given(): string {
    return this.oc.BRepToolsWrapper.Write(this.shape);
  }

  /** Whether the boxes of any two solids meet. */
  mayTouch(): boolean {
    const margin = TOUCHING * diagonalOfBox(this.box);
    const boxes = this.solids.length > 1 ? this.solids.map((solid) => this.boxOf(solid)) : [];
    const meet = (p: Box3, q: Box3) => [0, 1, 2].every((k) => p[k] <= q[3 + k] + margin && q[k] <= p[3 + k] + margin);
    return boxes.some((box, i) => boxes.some((other, j) => j < i && meet(box, other)));
  }

  /**
   * Sews the loose faces and tessellates. With `touching`, solids come to share the parts of faces in which they touch.
   * With `overlapping` they are also cut where they pass through each other, which takes several times as long.
   * Gives nothing if the kernel cannot join them.
   */
  describe(deflection: number, angle: number, solids: 'apart' | 'touching' | 'overlapping'): Description | undefined {
    const { oc } = this;
    const [faceOrigins, solidOrigins] = [new ShapeIndex(oc), new ShapeIndex(oc)];
    const faces = this.facesOf(this.shape);
    const distinct = new ShapeIndex(oc);
    const own = this.solids.filter((solid, i) => distinct.find(solid) < 0 && (distinct.add(solid, i) ?? true));
    const inSolids = faces.length - this.loose.length;
    for (const [i, face] of faces.entries()) faceOrigins.add(face, i);
    for (const [i, solid] of this.solids.entries()) solidOrigins.add(solid, i);
    const loose = this.loose.filter((face, i) => faceOrigins.find(face) === inSolids + i);

    let [shape, joined, sewn] = [this.shape, own, loose];
    if (solids !== 'apart') {
      const fuse = this.fuse(own, solids === 'touching');
      if (!fuse) return undefined;
      joined = [fuse.Shape()];
      const follow = (shapes: TopoDS_Shape[], origins: ShapeIndex) => {
        for (const [i, given] of shapes.entries())
          for (const pieces = fuse.Modified(given); pieces.Size() > 0; pieces.RemoveFirst())
            origins.add(pieces.First(), i);
      };
      follow(faces.slice(0, inSolids), faceOrigins);
      follow(this.solids, solidOrigins);
    }
    if (loose.length > 1) {
      const sewing = new oc.BRepBuilderAPI_Sewing(SEWING * diagonalOfBox(this.box), true, true, true, false);
      for (const face of loose) sewing.Add(face);
      sewing.Perform(new oc.Message_ProgressRange());
      sewn = [sewing.SewedShape()];
      for (const face of loose) faceOrigins.add(sewing.Modified(face), faceOrigins.find(face));
    }
    const isChanged = joined !== own || sewn !== loose;
    if (isChanged) shape = this.compoundOf([...joined, ...sewn]);
    new oc.BRepMesh_IncrementalMesh(shape, deflection, false, angle, false);
    const text = oc.BRepToolsWrapper.Write(shape);
    if (!isChanged) return { text };
    return {
      text,
      faces: this.facesOf(shape).map((face) => faceOrigins.find(face)),
      solids: this.explore(shape, 'TopAbs_SOLID').map((solid) => solidOrigins.find(solid)),
    };
  }

  private readStep(bytes: Uint8Array): TopoDS_Shape {
    const { oc } = this;
    oc.FS.writeFile('model.step', bytes);
    const reader = new oc.STEPControl_Reader();
    if (reader.ReadFile('model.step') !== oc.IFSelect_ReturnStatus.IFSelect_RetDone)
      throw new InputError('it holds no faces that can be read: it is no STEP file, or is cut short');
    reader.TransferRoots(new oc.Message_ProgressRange());
    return reader.OneShape();
  }

  private fuse(solids: TopoDS_Shape[], onlyTouching: boolean) {
    const { oc } = this;
    const list = new oc.NCollection_List_TopoDS_Shape();
    for (const solid of solids) list.Append(solid);
    const fuse = new oc.BRepAlgoAPI_BuilderAlgo();
    fuse.SetArguments(list);
    fuse.SetNonDestructive(true);
    fuse.SetCheckInverted(false);
    fuse.SetFuzzyValue(TOUCHING * diagonalOfBox(this.box));
    if (onlyTouching) fuse.SetGlue(oc.BOPAlgo_GlueEnum.BOPAlgo_GlueShift);
    fuse.Build(new oc.Message_ProgressRange());
    return fuse.HasErrors() ? undefined : fuse;
  }

  private compoundOf(shapes: TopoDS_Shape[]): TopoDS_Shape {
    const [builder, compound] = [new this.oc.TopoDS_Builder(), new this.oc.TopoDS_Compound()];
    builder.MakeCompound(compound);
    for (const shape of shapes) builder.Add(compound, shape);
    return compound;
  }

  private explore(shape: TopoDS_Shape, type: 'TopAbs_SOLID' | 'TopAbs_FACE', avoided?: 'TopAbs_SOLID'): TopoDS_Shape[] {
    const { TopExp_Explorer, TopAbs_ShapeEnum: types } = this.oc;
    const found: TopoDS_Shape[] = [];
    const explorer = new TopExp_Explorer(shape, types[type], types[avoided ?? 'TopAbs_SHAPE']);
    for (; explorer.More(); explorer.Next()) found.push(explorer.Current());
    return found;
  }

  private facesOf(shape: TopoDS_Shape): TopoDS_Shape[] {
    const inSolids = this.explore(shape, 'TopAbs_SOLID').flatMap((solid) => this.explore(solid, 'TopAbs_FACE'));
    return [...inSolids, ...this.explore(shape, 'TopAbs_FACE', 'TopAbs_SOLID')];
  }

  private boxOf(shape: TopoDS_Shape): Box3 {
    const box = new this.oc.Bnd_Box();
    this.oc.BRepBndLib.Add(shape, box, false);
    return [box.GetXMin(), box.GetYMin(), box.GetZMin(), box.GetXMax(), box.GetYMax(), box.GetZMax()];
  }
}
