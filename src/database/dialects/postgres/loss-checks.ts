import type { TableColumn } from '../../table.js';
import {
  decimalPlacesCheck,
  doublePrecisionCheck,
  fractionalSecondsCheck,
  type LossCheck,
  singlePrecisionCheck,
  timeOfDayCheck,
  trailingSpacesCheck,
} from '../../value-loss.js';

const DEFAULT_PLACES_OF_SECONDS = 6;

/** Patterns for types as `format_type` writes them. The number that a pattern captures is passed to its function. */
const CHECKS_BY_TYPE: readonly (readonly [RegExp, (size: number | undefined) => LossCheck])[] = [
  [/^numeric\(\d+,(-?\d+)\)$/, (scale) => decimalPlacesCheck(scale!)],
  [/^real$/, () => singlePrecisionCheck],
  [/^double precision$/, () => doublePrecisionCheck],
  [/^date$/, () => timeOfDayCheck],
  [
    /^time(?:stamp)?(?:\((\d)\))? with(?:out)? time zone$/,
    (places) => fractionalSecondsCheck(places ?? DEFAULT_PLACES_OF_SECONDS),
  ],
  [/^character varying\((\d+)\)$/, (length) => trailingSpacesCheck(length!)],
];

/** Gives the check for what PostgreSQL rounds or cuts in a column of this type. */
export function lossCheckOf({ type }: TableColumn): LossCheck | undefined {
  for (const [pattern, createCheck] of CHECKS_BY_TYPE) {
    const match = pattern.exec(type);
    if (match) {
      return createCheck(match[1] === undefined ? undefined : Number(match[1]));
    }
  }
  return undefined;
}
