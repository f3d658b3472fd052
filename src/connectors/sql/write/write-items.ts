import type { Refuse } from '../../../core/refusing-write.js';
import type { WriteContext } from '../../../core/writer.js';
import type { BulkWriter } from '../../../database/writing.js';

/** Sends items to the database through the bulk writer of an open transaction. For `refuse`, see `RefusingWrite`. */
export type WriteItems = (
  writer: BulkWriter,
  items: readonly object[],
  position?: WriteContext['position'],
  refuse?: Refuse,
) => Promise<void>;
