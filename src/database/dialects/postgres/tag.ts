import { createHash } from 'node:crypto';

/*
 * A transaction carries its tag twice. The `application_name` is for people, and for processes of earlier versions. A
 * shared advisory lock is there because tracing libraries overwrite that name before each statement.
 */

/** The two keys of the tag's advisory lock. They have 31 bits, so that `pg_locks` shows them as they are given. */
export function lockKeysOf(tag: string): [number, number] {
  const hash = createHash('sha256').update(tag).digest();
  return [hash.readUInt32BE(0) >>> 1, hash.readUInt32BE(4) >>> 1];
}

/** Selects the sessions that carry a tag. `$1` is the tag, and `$2` and `$3` are its lock's keys. */
export const HAS_TAG = `(application_name = $1 OR pid IN (
  SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND classid = $2 AND objid = $3 AND objsubid = 2))`;

/** The tag of the transaction that is open on each client. */
export const openTags = new WeakMap<object, string>();
