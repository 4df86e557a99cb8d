import { InputError } from '../../errors.js';
import type { Point } from '../../geometry/plane.js';
import type { PolygonDomain, Trace } from '../../geometry/shapes.js';
import { decodeText, oneLine, shown } from '../scan/text.js';
import { crsNamed, isGeographic } from './crs.js';
import { type Drawing, domainOf, type Feature, openedRing, tracesOf } from './features.js';

interface Json {
  type?: string;
  id?: string | number;
  features?: Json[];
  geometries?: Json[];
  geometry?: Json | null;
  properties?: Record<string, unknown> | null;
  coordinates?: unknown;
  crs?: { properties?: { name?: unknown } };
}

/** The features of parsed GeoJSON. The property `id` or `fid` is the id, unless all features have the same. */
export function featuresOf(list: Json[]): Feature[] {
  const keyOf = (json: Json) => Object.keys(json?.properties ?? {}).find((key) => /^f?id$/i.test(key)) ?? '';
  const areIdsAlike = list.length > 1 && new Set(list.map((json) => json?.properties?.[keyOf(json)])).size === 1;
  return list.map((json, index) => {
    const fail = (cause: string): never => {
      throw new InputError(`feature ${index + 1}: ${cause}`);
    };
    const items = (value: unknown): unknown[] =>
      Array.isArray(value) ? value : fail('its coordinates are not nested as its type needs');
    const line = (value: unknown) =>
      items(value).map((position): Point => {
        const [x, y] = items(position) as number[];
        if (Number.isFinite(x) && Number.isFinite(y)) return [x, y];
        return fail(
          `${[x, y].map((one) => (typeof one === 'object' ? 'a list or null' : shown(`${one}`))).join(' and ')} are not two finite numbers`,
        );
      });
    const entries = Object.entries(json?.properties ?? {}).filter(([, value]) =>
      ['string', 'number'].includes(typeof value),
    );
    const { [keyOf(json)]: id, ...attributes } = Object.fromEntries(entries) as Feature['attributes'];
    const ownId = ['string', 'number'].includes(typeof json?.id) ? json.id : undefined;
    const feature: Feature = {
      id: (areIdsAlike ? undefined : id) ?? ownId ?? index + 1,
      attributes,
      lines: [],
      polygons: [],
    };
    const pending = [json?.geometry === undefined && json?.type !== 'Feature' ? json : json.geometry];
    for (const geometry of pending) {
      const { coordinates, geometries } = geometry ?? {};
      const type = typeof geometry?.type === 'string' ? geometry.type : '';
      if (geometry && !/^((Multi)?(Point|LineString|Polygon)|GeometryCollection)$/.test(type))
        fail(`${shown(type)} is no type of geometry`);
      if (type === 'GeometryCollection') for (const part of items(geometries)) pending.push(part as Json);
      const parts = () => (type.startsWith('Multi') ? items(coordinates) : [coordinates]);
      if (/LineString$/.test(type)) for (const part of parts()) feature.lines.push(line(part));
      if (/Point$/.test(type))
        feature.points = [...(feature.points ?? []), ...line(parts().filter((part) => items(part).length > 0))];
      if (/Polygon$/.test(type))
        for (const part of parts()) feature.polygons.push(items(part).map((ring) => openedRing(line(ring), fail)));
    }
    return feature;
  });
}

/** Reads the points, lines and polygons of a GeoJSON file, with their properties. Heights are left out. */
export function readGeoJson(bytes: Uint8Array): Drawing {
  const text = decodeText(bytes);
  let root: Json | null;
  try {
    root = JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = Number(
      /position (\d+)/.exec(message)?.[1] ?? (/end of JSON/.test(message) ? text.length : Number.NaN),
    );
    const line = Number.isNaN(position) ? '' : `line ${text.slice(0, position).split('\n').length}: `;
    throw new InputError(`${line}this is not valid JSON: ${oneLine(message)}`);
  }
  if (typeof root?.type !== 'string') throw new InputError('this is not GeoJSON: it has no "type"');
  const system = root.crs?.properties?.name;
  const crs = typeof system === 'string' ? crsNamed(system) : undefined;
  return {
    features: featuresOf(Array.isArray(root.features) ? root.features : [root]),
    ...(crs && { crs, isInDegrees: isGeographic(crs) }),
  };
}

/** The lines of a GeoJSON file as traces. */
export function readGeoJsonTraces(bytes: Uint8Array): Trace[] {
  return tracesOf(readGeoJson(bytes));
}

/** The polygons of a GeoJSON file, and any lines among them. */
export function readGeoJsonDomain(bytes: Uint8Array): PolygonDomain {
  return domainOf(readGeoJson(bytes));
}
