import { kindOfType } from '../../table.js';

const GEOMETRY_TYPE = /^(geometry|geom(etry)?collection|(multi)?(point|linestring|polygon))\b/;
const TYPE_WITH_SIZES = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/;
const MEMBER = /'((?:[^']|'')*)'/g;
/** A date whose year, month or day is zero. */
const ZERO_DATE = /^(0000-\d\d-\d\d|\d{4}-00-\d\d|\d{4}-\d\d-00)([ T]\d\d:\d\d:\d\d(\.\d+)?)?$/;
/** The boolean type is a TINYINT, and holds any value of that. */
const TINY_INTEGER = /^-?\d{1,3}$/;

/** A type of the catalog, such as `decimal(6,2) unsigned`, in parts. */
interface ParsedType {
  readonly name: string;
  readonly size: number | undefined;
  readonly scale: number | undefined;
}

/** Splits a type into its name and the numbers after it. */
export function parseType(type: string): ParsedType {
  const [, name = '', size, scale] = TYPE_WITH_SIZES.exec(type) ?? [];
  const toNumber = (text: string | undefined) => (text === undefined ? undefined : Number(text));
  return { name, size: toNumber(size), scale: toNumber(scale) };
}

/** Whether a type of the catalog is a spatial one. */
export function isGeometryType(type: string): boolean {
  return GEOMETRY_TYPE.test(type);
}

/** The members of an ENUM or a SET. */
export function membersOf(type: string): string[] {
  return [...type.matchAll(MEMBER)].map(([, member]) => member!.replaceAll("''", "'"));
}

/** See `TableColumn.specialValues`. */
export function specialValuesOf(type: string): RegExp | undefined {
  const kind = kindOfType(type);
  if (kind === 'date' || kind === 'timestamp') {
    return ZERO_DATE;
  }
  return kind === 'boolean' ? TINY_INTEGER : undefined;
}
