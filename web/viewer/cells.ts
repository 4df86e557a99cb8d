// The cells as one draw call. Wires are drawn by the shader, so they cost no geometry and fade where cells are tiny.
import { BufferAttribute, BufferGeometry, DoubleSide, Mesh, ShaderMaterial, Vector3 } from 'three';
import type { Point3 } from '../../src/geometry/space.js';
import { INKS, type Paint, RAMP, shareOf } from './colours.js';
import type { Model } from './model.js';

const VERTEX = `
attribute vec3 paint;
uniform int plainCorners;
varying vec3 weights, painted, place;
void main() {
  int corner = gl_VertexID % 3;
  weights = vec3(corner == 0, corner == 1, corner == 2);
  // The diagonal of a quad lies opposite corner 1 of its first triangle and corner 2 of its second.
  if (gl_VertexID >= plainCorners) weights += (gl_VertexID - plainCorners) % 6 < 3 ? vec3(0, 99, 0) : vec3(0, 0, 99);
  painted = paint;
  place = (modelViewMatrix * vec4(position, 1)).xyz;
  gl_Position = projectionMatrix * vec4(place, 1);
}`;

const FRAGMENT = `
uniform vec3 ramp[${RAMP.length}];
uniform bool isRamp, isLit;
uniform float wire;
varying vec3 weights, painted, place;
void main() {
  float at = clamp(painted.x, 0.0, 1.0) * ${RAMP.length - 1}.0;
  int low = min(int(at), ${RAMP.length - 2});
  vec3 colour = isRamp ? mix(ramp[low], ramp[low + 1], at - float(low)) : painted;
  if (isLit) {
    vec3 normal = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
    colour *= 0.5 + 0.54 * abs(dot(normal, vec3(-0.3, 0.45, 0.84)));
  }
  vec3 perPixel = sqrt(dFdx(weights) * dFdx(weights) + dFdy(weights) * dFdy(weights));
  vec3 pixels = weights / max(perPixel, 1e-12);
  float isWire = 1.0 - smoothstep(0.0, wire, min(pixels.x, min(pixels.y, pixels.z)));
  float room = smoothstep(0.5, 9.0 * wire, 1.0 / max(perPixel.x, max(perPixel.y, perPixel.z)));
  vec3 ink = dot(colour, vec3(0.3, 0.6, 0.1)) < 0.22 ? colour + 0.4 : 0.3 * colour;
  gl_FragColor = vec4(mix(colour, ink, wire > 0.0 ? isWire * (0.2 + 0.6 * room) : 0.0), 1);
}`;

export class Cells extends Mesh<BufferGeometry, ShaderMaterial> {
  constructor() {
    const uniforms = {
      ramp: { value: RAMP.map((colour) => new Vector3(...colour)) },
      isRamp: { value: false },
      isLit: { value: false },
      wire: { value: 1 },
      plainCorners: { value: 0 },
    };
    // The offset lets lines on the surface win.
    const style = { side: DoubleSide, polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 2 };
    super(
      new BufferGeometry(),
      new ShaderMaterial({ vertexShader: VERTEX, fragmentShader: FRAGMENT, uniforms, ...style }),
    );
    this.frustumCulled = false;
  }

  /** Places are sent as differences from `origin`, since the graphics card has only seven digits. */
  place({ points, origins, data, isPlanar }: Model, origin: Point3): void {
    const positions = new Float32Array(3 * origins.length);
    for (let h = 0; h < origins.length; h++)
      for (let k = 0; k < 3; k++) positions[3 * h + k] = points[3 * origins[h] + k] - origin[k];
    this.geometry.dispose();
    this.geometry.setAttribute('position', new BufferAttribute(positions, 3));
    this.material.uniforms.plainCorners.value = data.triangles.length;
    this.material.uniforms.isLit.value = !isPlanar;
  }

  paint(model: Model, paint: Paint): void {
    const { origins } = model;
    const isRamp = paint.on !== 'line' && !paint.classes;
    const colours = new Float32Array(3 * origins.length);
    for (let t = 0; t < origins.length / 3; t++) {
      const cell = model.cellOf(t);
      const colour = (paint.on === 'cell' && paint.classes?.get(paint.values[cell])?.colour) || INKS.plain;
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (isRamp) colours[3 * h] = shareOf(paint, paint.on === 'cell' ? cell : origins[h]);
        else for (let k = 0; k < 3; k++) colours[3 * h + k] = colour[k];
      }
    }
    this.geometry.dispose();
    this.geometry.setAttribute('paint', new BufferAttribute(colours, 3));
    this.material.uniforms.isRamp.value = isRamp;
  }
}
