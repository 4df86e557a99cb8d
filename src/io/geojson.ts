import { InputError } from '../errors.js';
import type { Point } from '../geometry/plane.js';
import type { Polygon } from '../geometry/polygon.js';
import type { PolygonDomain, Trace } from '../geometry/shapes.js';
import { decodeText } from './text.js';

interface Json {
  type?: string;
  id?: string | number;
  features?: Json[];
  geometries?: Json[];
  geometry?: Json | null;
  properties?: Record<string, unknown> | null;
  coordinates?: unknown;
}

interface Feature {
  id: string | number;
  attributes: Record<string, string | number>;
  lines: Point[][];
  polygons: Polygon[];
}

function readFeatures(bytes: Uint8Array): Feature[] {
  const text = decodeText(bytes);
  let root: Json | null;
  try {
    root = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this is not valid JSON: ${(error as Error).message}`);
  }
  if (typeof root?.type !== 'string') throw new InputError('this is not GeoJSON: it has no "type"');
  return (Array.isArray(root.features) ? root.features : [root]).map((json, index) => {
    const fail = (cause: string): never => {
      throw new InputError(`feature ${index + 1}: ${cause}`);
    };
    const list = (value: unknown): unknown[] =>
      Array.isArray(value) ? value : fail('its coordinates are not nested as its type needs');
    const line = (value: unknown) =>
      list(value).map((position): Point => {
        const [x, y] = list(position) as number[];
        return Number.isFinite(x) && Number.isFinite(y)
          ? [x, y]
          : fail(`${JSON.stringify(position)} is not two finite numbers`);
      });
    const ring = (value: unknown) => {
      const points = line(value);
      if (String(points[0]) === String(points.at(-1))) return points.slice(0, -1);
      return fail(`the outline is open: it starts at (${points[0]}) and ends at (${points.at(-1)})`);
    };
    const entries = Object.entries(json?.properties ?? {}).filter(([, value]) =>
      ['string', 'number'].includes(typeof value),
    );
    const attributes = Object.fromEntries(entries) as Feature['attributes'];
    const idKey = Object.keys(attributes).find((key) => /^f?id$/i.test(key));
    const feature: Feature = {
      id: idKey ? attributes[idKey] : (json?.id ?? index + 1),
      attributes,
      lines: [],
      polygons: [],
    };
    if (idKey) delete attributes[idKey];
    const pending = [json?.type === 'Feature' ? json.geometry : json];
    for (const geometry of pending) {
      const { type = '', coordinates, geometries } = geometry ?? {};
      if (type === 'GeometryCollection') pending.push(...(list(geometries) as Json[]));
      const parts = () => (type.startsWith('Multi') ? list(coordinates) : [coordinates]);
      if (/LineString$/.test(type)) for (const part of parts()) feature.lines.push(line(part));
      if (/Polygon$/.test(type)) for (const part of parts()) feature.polygons.push(list(part).map(ring));
    }
    return feature;
  });
}

/** The lines of a GeoJSON file, with their properties. The parts of a multi-line are traces with one id. */
export function readGeoJsonTraces(bytes: Uint8Array): Trace[] {
  const features = readFeatures(bytes);
  if (features.every(({ lines }) => lines.length === 0)) throw new InputError('the file holds no LineString');
  // A feature with no line is passed on empty, so that the report lists it as dropped.
  return features.flatMap(({ id, attributes, lines }) =>
    (lines.length ? lines : [[]]).map((points) => ({ id, points, attributes })),
  );
}

/** The polygons of a GeoJSON file, named by the property `name`, and any lines among them. */
export function readGeoJsonDomain(bytes: Uint8Array): PolygonDomain {
  const features = readFeatures(bytes);
  const polygons = features.flatMap((feature) => feature.polygons);
  if (polygons.length === 0)
    throw new InputError('the file holds no Polygon: an outline drawn as a line counts as open');
  const names = features.flatMap(({ polygons: own, attributes }) => own.map(() => attributes.name?.toString()));
  return { polygons, names, lines: features.flatMap(({ lines }) => lines) };
}
