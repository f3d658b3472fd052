import type { DataSource } from 'typeorm';
import type { PageOptions } from '../../reading.js';
import type { Sql } from '../../sql-text.js';
import type { MysqlColumn, ResultZones } from './result-columns.js';
import { atLeast, joinPins, type Pins, SORT_BYTES } from './session.js';
import { canRepeatTimes, driverZoneOf, readsInUtc, utcPinsOf } from './zones.js';

/** The most that a collation makes of one character when it sorts. */
const SORT_BYTES_PER_CHARACTER = 16;
/** The server refuses to sort unless its buffer holds 15 keys, and a key may have several long columns. */
const KEYS_PER_SORT_BUFFER = 64;

/** How many characters of a value a pinned session sorts by. */
export const SORTED_CHARACTERS = SORT_BYTES / SORT_BYTES_PER_CHARACTER;

/** How one query is run, and what its timestamps then mean. */
interface ReadStyle {
  readonly pins: Pins | undefined;
  readonly isBinary: boolean;
  readonly zones: ResultZones;
}

/** Chooses the session and the protocol for a query. */
export function readStyleOf(dataSource: DataSource, sql: Sql, options: PageOptions): ReadStyle {
  const { keepsServerStyles = false, keyLength = 0 } = options;
  const columns: readonly MysqlColumn[] | undefined = options.columns;
  const givesTimestamps = columns?.some(({ isTimestamp }) => isTimestamp) ?? true;
  const isInUtc = !keepsServerStyles && readsInUtc(dataSource, sql, givesTimestamps);
  const driverZone = driverZoneOf(dataSource);
  return {
    pins: joinPins(isInUtc ? utcPinsOf(dataSource) : undefined, sortPinsFor(keyLength)),
    isBinary: !keepsServerStyles && Boolean(columns?.some(({ needsBinaryProtocol }) => needsBinaryProtocol)),
    zones: {
      datetime: driverZone,
      timestamp: isInUtc ? 'Z' : driverZone,
      canRepeatTimes: !isInUtc && canRepeatTimes(dataSource),
    },
  };
}

function sortPinsFor(keyLength: number): Pins | undefined {
  if (keyLength <= SORTED_CHARACTERS) {
    return undefined;
  }
  const bytes = keyLength * SORT_BYTES_PER_CHARACTER;
  return (current) => ({
    max_sort_length: atLeast(current.max_sort_length, bytes),
    sort_buffer_size: atLeast(current.sort_buffer_size, bytes * KEYS_PER_SORT_BUFFER),
  });
}
