// A coordinate system is held as text: `EPSG:32633`, well-known text, or a PROJ string.

/** The short form of a name such as `urn:ogc:def:crs:EPSG::32633`. Other text stays as it is. */
export function crsNamed(name: string): string {
  const text = name.trim();
  if (/^(urn:|ogc:|https?:)?[\w:./]*CRS:?84$/i.test(text)) return 'EPSG:4326';
  const code = /^(?:(?:urn:|https?:)[\w:./-]*?)?(?:EPSG[:/](?:[\d.]*[:/])?)?(\d{4,6})$/i.exec(text)?.[1];
  return code ? `EPSG:${code}` : text;
}

/** The EPSG code, where the text gives it away. A .prj file names none, but WGS 84 and its UTM zones are known. */
export function epsgOf(crs: string): number | undefined {
  const code = /^EPSG:(\d+)$/.exec(crs) ?? /(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]$/.exec(crs);
  if (code) return Number(code[1]);
  const zone = /^PROJCS\["WGS_1984_UTM_Zone_(\d+)([NS])"/.exec(crs);
  if (zone) return (zone[2] === 'N' ? 32600 : 32700) + Number(zone[1]);
  return crs.startsWith('GEOGCS["GCS_WGS_1984"') ? 4326 : undefined;
}

/** Whether coordinates are longitude and latitude. */
export function isGeographic(crs: string): boolean {
  return /^GEO[GD]C|^EPSG:(4[0-3]\d\d|46[01]\d|4674|4979|6318|6668|7844)$|\+proj=longlat/i.test(crs);
}

/** A few words that name a system in a message or report. */
export function crsLabel(crs: string): string {
  const code = epsgOf(crs);
  return code ? `EPSG:${code}` : (/"([^"]*)"/.exec(crs)?.[1] ?? crs).slice(0, 80);
}
