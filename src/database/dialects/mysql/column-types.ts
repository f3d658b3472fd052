const GEOMETRY_TYPE = /^(geometry|geom(etry)?collection|(multi)?(point|linestring|polygon))\b/;

/** Whether a type of the catalog is a spatial one. */
export function isGeometryType(type: string): boolean {
  return GEOMETRY_TYPE.test(type);
}
