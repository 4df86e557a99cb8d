// The canvas: camera, mouse and touch, and drawing on demand.
import { LinearSRGBColorSpace, MOUSE, OrthographicCamera, Scene, TOUCH, Vector3, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import { boundingBox3, diagonalOfBox, type Point3 } from '../../src/geometry/space.js';
import { Cells } from './cells.js';
import type { Paint } from './colours.js';
import type { Model } from './model.js';
import type { Hit } from './sheet.js';
import type { Stroke, Window } from './strokes.js';

/** The origin is moved to the middle of the view once it is this many view heights away. */
const FARTHEST_ORIGIN = 100;

export class Stage {
  /** Called before a picture whose view has changed. */
  onView = () => {};
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new OrthographicCamera();
  private controls: OrbitControls | undefined;
  private readonly cells = new Cells();
  private readonly veil = new Cells(true);
  private readonly layers = new Map<string, { strokes: Stroke[]; lines: LineSegments2 }>();
  private model: Model | undefined;
  private origin: Point3 = [0, 0, 0];
  private isDue = false;
  private hasMoved = false;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true });
    this.renderer.outputColorSpace = LinearSRGBColorSpace;
    this.renderer.sortObjects = false;
    this.renderer.setClearColor(0xffffff);
    this.scene.add(this.cells, this.veil);
    // The change event of the controls has a threshold in lengths, which a deep zoom stays under.
    canvas.addEventListener('pointermove', ({ buttons }) => buttons && this.redraw(true));
    for (const type of ['wheel', 'keydown']) canvas.addEventListener(type, () => this.redraw(true), { passive: true });
    new ResizeObserver(() => this.redraw(true)).observe(canvas);
  }

  get window(): Window {
    const pixel = 1 / (this.camera.zoom * Math.min(this.canvas.clientWidth, this.canvas.clientHeight));
    return {
      centre: this.absolute(this.controls?.target ?? new Vector3()),
      width: pixel * this.canvas.clientWidth,
      height: pixel * this.canvas.clientHeight,
      pixel,
    };
  }

  /** With `keepsView`, as between the frames of a series, the camera stays. */
  show(model: Model, keepsView: boolean): void {
    const isAlike = keepsView && this.model?.isPlanar === model.isPlanar;
    this.model = model;
    if (isAlike) this.place();
    else this.reset();
    this.redraw(true);
  }

  reset(): void {
    const { camera, model } = this;
    if (!model) return;
    const [reach, isPlanar] = [2 * diagonalOfBox(model.box) || 1, model.isPlanar];
    camera.up.set(0, +isPlanar, +!isPlanar);
    camera.position.set(isPlanar ? 0 : -0.49, isPlanar ? 0 : -0.72, isPlanar ? 1 : 0.5).multiplyScalar(reach);
    [camera.near, camera.far] = [-2 * reach, 4 * reach];
    // The controls fix their axis when they are made.
    this.controls?.dispose();
    this.controls = new OrbitControls(camera, this.canvas);
    this.controls.zoomToCursor = true;
    this.controls.enableRotate = !isPlanar;
    this.controls.mouseButtons.LEFT = isPlanar ? MOUSE.PAN : MOUSE.ROTATE;
    this.controls.touches.ONE = isPlanar ? TOUCH.PAN : TOUCH.ROTATE;
    this.controls.listenToKeyEvents(this.canvas);
    this.lookAt(model.points, isPlanar ? 1.08 : 1.15);
  }

  /** Centres some points, with the view `margin` times as large. */
  lookAt(points: ArrayLike<number>, margin: number): void {
    const { camera, canvas, controls } = this;
    if (!controls) return;
    const box = boundingBox3(points);
    const centre = [0, 1, 2].map((k) => (box[k] + box[k + 3]) / 2) as Point3;
    this.rebase(centre);
    controls.update();
    const [width, height] = this.axes.map(([x, y, z]) => {
      let most = 0;
      for (let i = 0; i < points.length; i += 3)
        most = Math.max(
          most,
          Math.abs((points[i] - centre[0]) * x + (points[i + 1] - centre[1]) * y + (points[i + 2] - centre[2]) * z),
        );
      return 2 * most;
    });
    const least = Math.min(canvas.clientWidth, canvas.clientHeight);
    camera.zoom = 1 / (margin * least * Math.max(width / canvas.clientWidth, height / canvas.clientHeight) || 1);
    this.redraw(true);
  }

  /** To the right, up, and toward the eye. */
  get axes(): Point3[] {
    return [0, 1, 2].map((k) => new Vector3().setComponent(k, 1).applyQuaternion(this.camera.quaternion).toArray());
  }

  /** Looks at a surface from this direction. */
  face(direction: Point3): void {
    if (this.model?.isPlanar || !this.controls || Math.hypot(...direction) === 0) return;
    const { target } = this.controls;
    const { position } = this.camera;
    position.copy(new Vector3(...direction).setLength(position.distanceTo(target)).add(target));
  }

  paint(paint: Paint, hasWires: boolean): void {
    if (this.model) this.cells.paint(this.model.opaque, paint);
    if (this.model?.veil) this.veil.paint(this.model.veil, paint);
    this.veil.material.uniforms.wire.value = 0;
    this.cells.material.uniforms.wire.value = hasWires ? Math.max(1, 0.75 * devicePixelRatio) : 0;
    this.redraw();
  }

  /** Replaces the strokes of a layer. Layers are drawn in the order of their first use. */
  stroke(name: string, strokes: Stroke[], width: number, isOnTop = false): void {
    const lines =
      this.layers.get(name)?.lines ?? new LineSegments2(undefined, new LineMaterial({ vertexColors: true }));
    if (!this.layers.has(name)) this.scene.add(lines);
    this.layers.set(name, { strokes, lines });
    Object.assign(lines, { frustumCulled: false, visible: strokes.length > 0 });
    Object.assign(lines.material, { linewidth: width, depthTest: !isOnTop && !this.model?.isPlanar });
    lines.geometry.dispose();
    if (strokes.length > 0) {
      lines.geometry = new LineSegmentsGeometry()
        .setPositions(strokes.flatMap(([from, to]) => [...from, ...to].map((x, k) => x - this.origin[k % 3])))
        .setColors(strokes.flatMap(([, , colour]) => [...colour, ...colour]));
    }
    this.redraw();
  }

  /** What is under a pixel of the canvas. */
  pick(x: number, y: number): Hit | undefined {
    const { centre, pixel } = this.window;
    const { axes } = this;
    const [right, up] = [(x - this.canvas.clientWidth / 2) * pixel, (this.canvas.clientHeight / 2 - y) * pixel];
    return this.model?.pick(centre.map((at, k) => at + right * axes[0][k] + up * axes[1][k]) as Point3, axes);
  }

  /** The picture as it is now. It can be read only until the next frame. */
  snapshot(): HTMLCanvasElement {
    this.draw();
    return this.canvas;
  }

  private place(): void {
    const { model, origin } = this;
    if (!model) return;
    this.cells.place(model.opaque, origin, !model.isPlanar);
    this.veil.place(model.veil, origin, true);
  }

  private absolute(point: Vector3): Point3 {
    return point.toArray().map((x, k) => x + this.origin[k]) as Point3;
  }

  /** Makes a point both the origin and the middle of the view. */
  private rebase(origin: Point3): void {
    if (!this.model || !this.controls) return;
    this.camera.position.sub(this.controls.target);
    this.controls.target.set(0, 0, 0);
    this.origin = origin;
    this.place();
    for (const [name, { strokes, lines }] of this.layers)
      this.stroke(name, strokes, lines.material.linewidth, !lines.material.depthTest);
  }

  private redraw(hasMoved = false): void {
    this.hasMoved ||= hasMoved;
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  private draw(): void {
    const { camera, canvas, renderer, controls } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    if (controls && width * height > 0) {
      if (controls.target.length() * camera.zoom > FARTHEST_ORIGIN) this.rebase(this.window.centre);
      if (
        canvas.width !== Math.floor(width * devicePixelRatio) ||
        canvas.height !== Math.floor(height * devicePixelRatio)
      )
        renderer.setDrawingBufferSize(width, height, devicePixelRatio);
      const least = 2 * Math.min(width, height);
      [camera.left, camera.right, camera.bottom, camera.top] = [
        -width / least,
        width / least,
        -height / least,
        height / least,
      ];
      camera.updateProjectionMatrix();
      controls.update();
      if (this.hasMoved) this.onView();
      renderer.render(this.scene, camera);
    }
    this.isDue = this.hasMoved = false;
  }
}
