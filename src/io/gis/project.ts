import proj4 from 'proj4';
import { InputError } from '../../errors.js';
import { boundingBox, type Point } from '../../geometry/plane.js';
import { crsLabel, crsNamed, epsgOf, isGeographic } from './crs.js';
import { type Drawing, pointsIn } from './features.js';

/** Systems that differ from WGS 84 by a metre or so: ETRS89, GDA94, SIRGAS 2000 and GDA2020. */
const NEAR_WGS84 = [4258, 4283, 4674, 7844];

/**
 * Brings maps into one projected system: `target`, else that of one of them, else the UTM zone of their middle.
 * A map that names no system is in WGS 84 if its numbers could be degrees, and else in the target already.
 */
export function projectDrawings(drawings: Drawing[], target?: string): Drawing[] {
  const sources = drawings.map((drawing) => {
    const [x0, y0, x1, y1] = boundingBox(pointsIn(drawing).flat());
    return drawing.crs ?? (x0 >= -180 && x1 <= 360 && y0 >= -90 && y1 <= 90 ? 'EPSG:4326' : undefined);
  });
  const crs = target
    ? crsNamed(target)
    : (sources.find((source) => source && !isGeographic(source)) ?? utmZone(drawings, sources));
  if (isGeographic(crs)) throw new InputError(`${crsLabel(crs)} is in degrees: project to a system in metres`);
  return drawings.map((drawing, i) => {
    const source = sources[i];
    if (!source || crsLabel(source) === crsLabel(crs)) return { ...drawing, crs, isInDegrees: false };
    const { forward } = proj4(definitionOf(source), definitionOf(crs));
    const move = (at: Point): Point => {
      const [x, y] = forward([at[0], at[1]]) ?? [];
      if (Number.isFinite(x) && Number.isFinite(y)) return [x, y];
      throw new InputError(`the point (${at.join(', ')}) has no place in ${crsLabel(crs)}`);
    };
    const features = drawing.features.map((feature) => ({
      ...feature,
      lines: feature.lines.map((line) => line.map(move)),
      polygons: feature.polygons.map((rings) => rings.map((ring) => ring.map(move))),
      points: feature.points?.map(move),
    }));
    return { ...drawing, features, crs, isInDegrees: false };
  });
}

function utmZone(drawings: Drawing[], sources: (string | undefined)[]): string {
  const [x0, y0, x1, y1] = boundingBox(
    drawings
      .filter((_, i) => sources[i])
      .flatMap(pointsIn)
      .flat(),
  );
  if (!(x0 <= x1)) throw new InputError('there is nothing to project: no input is in longitude and latitude');
  if (x1 - x0 > 30)
    throw new InputError(
      `the map spans ${Math.round(x1 - x0)}° of longitude, too wide for a UTM zone: name a system to project to`,
    );
  return `EPSG:${(y0 + y1 < 0 ? 32701 : 32601) + (Math.floor(((x0 + x1) / 2 + 180) / 6) % 60)}`;
}

function definitionOf(crs: string): string {
  const code = crs.startsWith('EPSG:') ? (epsgOf(crs) as number) : 0;
  if (NEAR_WGS84.includes(code)) return 'EPSG:4326';
  // The UTM zones of ETRS89 and of NAD83.
  if ((code >= 25828 && code <= 25838) || (code >= 26901 && code <= 26923))
    return `+proj=utm +zone=${code % 100} +ellps=GRS80`;
  try {
    proj4(crs);
    return crs;
  } catch {
    throw new InputError(
      `the coordinate system ${crsLabel(crs)} is not known here: give its definition, as a .prj file or a PROJ string`,
    );
  }
}
