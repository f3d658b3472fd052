import type { BulkWriter } from '../../../database/writing.js';
import type { Sequence } from '../../../database/write-rules.js';
import type { Field } from './fields.js';
import type { TableMapping } from './table-mapping.js';
import type { WriteItems } from './write-items.js';

const WHOLE_NUMBER = /^\s*[+-]?\d{1,30}\s*$/;

/** The ids that some items bring along for a column that a sequence numbers. */
interface GivenIds {
  readonly sequence: Sequence;
  readonly lowest: bigint;
  readonly highest: bigint;
  /** Other items leave the column to the sequence. */
  readonly isMixed: boolean;
}

/** Makes a write move the table's sequences past the ids that it loads, so that later rows get free ones. */
export function withSequencesAdvanced({ table, inserted, warn }: TableMapping, write: WriteItems): WriteItems {
  const numbered = (table.sequences ?? []).flatMap((sequence) => {
    const field = inserted.find(({ column }) => column.name === sequence.column);
    return field ? [{ sequence, field }] : [];
  });
  if (numbered.length === 0) {
    return write;
  }
  const advance = async (writer: BulkWriter, list: readonly GivenIds[]) => {
    for (const { sequence, lowest, highest } of list) {
      const hasMoved = !sequence.isReadOnly && (await writer.advanceSequence?.(sequence, lowest, highest));
      if (!hasMoved) {
        warn(
          `${table.name}, ${sequence.column}: this user has no right to move the sequence ${sequence.sql} past the ids ` +
            'that were loaded. Have its owner do that, or a later insert may be given one of them.',
        );
      }
    }
  };
  return async (writer, items, position) => {
    const given = numbered.flatMap(({ sequence, field }) => findGivenIds(sequence, field, items) ?? []);
    // A sequence cannot be rolled back, so where it can, it waits until the rows have been accepted.
    await advance(
      writer,
      given.filter(({ isMixed }) => isMixed),
    );
    await write(writer, items, position);
    await advance(
      writer,
      given.filter(({ isMixed }) => !isMixed),
    );
  };
}

function findGivenIds(sequence: Sequence, { get }: Field, items: readonly object[]): GivenIds | undefined {
  const [min, max] = sequence.range ?? [-Infinity, Infinity];
  let lowest: number | bigint = Infinity;
  let highest: number | bigint = -Infinity;
  let isMixed = false;
  for (const item of items) {
    const value = get(item as Record<string, unknown>);
    const id = toWholeNumber(value);
    isMixed ||= value === undefined;
    // The sequence can never clash with an id outside its range.
    if (id === undefined || id < min || id > max) {
      continue;
    }
    lowest = id < lowest ? id : lowest;
    highest = id > highest ? id : highest;
  }
  return lowest > highest ? undefined : { sequence, lowest: BigInt(lowest), highest: BigInt(highest), isMixed };
}

function toWholeNumber(value: unknown): number | bigint | undefined {
  if (typeof value === 'string') {
    return WHOLE_NUMBER.test(value) ? BigInt(value) : undefined;
  }
  return typeof value === 'bigint' || (typeof value === 'number' && Number.isInteger(value)) ? value : undefined;
}
