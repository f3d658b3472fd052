import type { PoolClient } from 'pg';
import type { Sequence } from '../../write-rules.js';

/**
 * Moves a sequence past the given values, by whole steps and never backwards. A rollback does not undo `setval`, so the
 * savepoint only serves to free the lock at once. The lock keeps two loads from overtaking each other.
 */
export async function advanceSequence(
  client: PoolClient,
  { sql }: Sequence,
  lowest: bigint,
  highest: bigint,
): Promise<void> {
  const id = `${client.escapeLiteral(sql)}::regclass`;
  await client.query(`
    SAVEPOINT chunkwise_sequence;
    SELECT pg_advisory_xact_lock(hashtext('chunkwise sequence'), ${id}::oid::int);
    SELECT setval(seqrelid, (last_value + steps * seqincrement)::bigint)
    FROM ${sql}, pg_sequence,
      LATERAL (SELECT CASE WHEN seqincrement > 0 THEN ${highest} ELSE ${lowest} END::numeric - last_value AS distance) d,
      LATERAL (SELECT div(distance, seqincrement) AS steps) s
    WHERE seqrelid = ${id} AND distance * seqincrement >= 0 AND (steps > 0 OR NOT is_called);
    ROLLBACK TO chunkwise_sequence; RELEASE chunkwise_sequence`);
}
