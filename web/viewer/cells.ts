// The cells as one draw call. Wires are drawn by the shader, so they cost no geometry.
import { BufferAttribute, BufferGeometry, DoubleSide, Mesh, ShaderMaterial, Vector3 } from 'three';
import type { Point3 } from '../../src/geometry/space.js';
import { INKS, type Paint, RAMP, shareOf } from './colours.js';
import type { Sheet } from './sheet.js';

const VERTEX = `
// A colour, or with w = 1 a place on the ramp.
attribute vec4 paint;
attribute float diagonals;
varying vec3 weights, place;
varying vec4 painted;
void main() {
  int corner = gl_VertexID % 3;
  weights = vec3(corner == 0, corner == 1, corner == 2);
  weights += 99.0 * vec3(ivec3(diagonals) >> ivec3(0, 1, 2) & 1);
  painted = paint;
  place = (modelViewMatrix * vec4(position, 1)).xyz;
  gl_Position = projectionMatrix * vec4(place, 1);
}`;

const FRAGMENT = `
uniform vec3 ramp[${RAMP.length}];
uniform bool isLit;
uniform float wire, opacity;
varying vec3 weights, place;
varying vec4 painted;
void main() {
  float at = clamp(painted.x, 0.0, 1.0) * ${RAMP.length - 1}.0;
  int low = min(int(at), ${RAMP.length - 2});
  vec3 colour = painted.w > 0.5 ? mix(ramp[low], ramp[low + 1], at - float(low)) : painted.rgb;
  if (isLit) {
    vec3 normal = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
    colour *= 0.5 + 0.54 * abs(dot(normal, vec3(-0.3, 0.45, 0.84)));
  }
  vec3 perPixel = sqrt(dFdx(weights) * dFdx(weights) + dFdy(weights) * dFdy(weights));
  vec3 pixels = weights / max(perPixel, 1e-12);
  float isWire = 1.0 - smoothstep(0.0, wire, min(pixels.x, min(pixels.y, pixels.z)));
  gl_FragColor = vec4(mix(colour, vec3(${INKS.wire.join()}), wire > 0.0 ? 0.6 * isWire : 0.0), opacity);
}`;

const VEIL_OPACITY = 0.14;

export class Cells extends Mesh<BufferGeometry, ShaderMaterial> {
  /** A veil lets what is behind it show. */
  constructor(isVeil = false) {
    const uniforms = {
      ramp: { value: RAMP.map((colour) => new Vector3(...colour)) },
      isLit: { value: false },
      wire: { value: 1 },
      opacity: { value: isVeil ? VEIL_OPACITY : 1 },
    };
    // The offset lets lines on the surface win.
    const style = {
      side: DoubleSide,
      polygonOffset: true,
      polygonOffsetFactor: 2,
      polygonOffsetUnits: 2,
      transparent: isVeil,
      depthWrite: !isVeil,
    };
    super(
      new BufferGeometry(),
      new ShaderMaterial({ vertexShader: VERTEX, fragmentShader: FRAGMENT, uniforms, ...style }),
    );
    this.frustumCulled = false;
  }

  /** Places are sent as differences from `origin`, since the graphics card has only seven digits. */
  place(sheet: Sheet | undefined, origin: Point3, isLit: boolean): void {
    this.visible = sheet !== undefined && sheet.origins.length > 0;
    if (!sheet) return;
    const { origins, points } = sheet;
    const [positions, diagonals] = [new Float32Array(3 * origins.length), new Uint8Array(origins.length)];
    for (let h = 0; h < origins.length; h++) {
      for (let k = 0; k < 3; k++) positions[3 * h + k] = points[3 * origins[h] + k] - origin[k];
      diagonals[h] = sheet.diagonals[(h / 3) | 0];
    }
    this.geometry.dispose();
    this.geometry.setAttribute('position', new BufferAttribute(positions, 3));
    this.geometry.setAttribute('diagonals', new BufferAttribute(diagonals, 1));
    this.material.uniforms.isLit.value = isLit;
  }

  /** A triangle that lacks a value is grey. */
  paint(sheet: Sheet, given: Paint): void {
    const { origins } = sheet;
    const paint =
      given.on === 'vertex' ? { ...given, values: sheet.atPoints(given.values, 1, Boolean(given.classes)) } : given;
    const { on, classes, values } = paint;
    const colours = new Float32Array(4 * origins.length);
    const shares = new Float64Array(3);
    for (let t = 0; t < origins.length / 3; t++) {
      const row = on === 'cell' || on === 'solid' ? sheet.rowOf(on, t) : -1;
      const isPlain = on === 'line' || (on === 'cell' && row < 0);
      for (let k = 0; k < 3 && !classes && !isPlain; k++)
        shares[k] = shareOf(paint, on === 'vertex' ? origins[3 * t + k] : row);
      const isRamp = !classes && !isPlain && !Number.isNaN(shares[0] + shares[1] + shares[2]);
      for (let k = 0, h = 3 * t; k < 3; k++, h++) {
        if (isRamp) {
          colours[4 * h] = shares[k];
          colours[4 * h + 3] = 1;
        } else
          colours.set(
            isPlain ? INKS.plain : (classes?.get(values[on === 'vertex' ? origins[h] : row])?.colour ?? INKS.missing),
            4 * h,
          );
      }
    }
    this.geometry.dispose();
    this.geometry.setAttribute('paint', new BufferAttribute(colours, 4));
  }
}
