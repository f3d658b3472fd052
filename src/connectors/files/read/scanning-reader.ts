import { FatalError, InvalidRecordError, RecordError } from '../../../core/errors.js';
import type { Json } from '../../../core/json.js';
import { BadRecord, type ItemReader, type Origin } from '../../../core/reader.js';
import type { StoredFile } from '../../../core/run.js';
import { quoteForMessage } from '../../../schema/records/column-names.js';
import { MAX_RECORD_LENGTH } from '../formats/csv/tokenizer.js';
import { badBytesMessage, hasBadBytes, showBadBytes } from '../text/bad-bytes.js';
import { resolveInput, type InputFile } from '../text/input-file.js';
import type { TextCursor } from '../text/text-cursor.js';
import { openText, type TextCheckpoint, type TextFile, type TextOptions } from '../text/text-file.js';

/** Options of every reader of a text file. */
export interface RecordOptions extends TextOptions {
  /** The most characters that one record may have. Default: 8,388,608. */
  readonly maxRecordLength?: number;
}

/** A record as it was found in the text. */
export interface ScannedRecord<Item> {
  readonly item: Item | RecordError;
  readonly line: number;
  readonly raw: string;
  readonly row?: Origin['row'];
}

/** The part of a reader that knows a format. It works on the cursor's window and never waits. */
export interface Scanner<Item, State extends Json = Json> {
  /** Takes the next record. Undefined when the window holds no whole one, or the file has ended as it should. */
  next(): ScannedRecord<Item> | undefined;
  /** What a restart needs, beside the cursor's position, to resume after the last record. */
  state(): State;
}

/** What a scanner is given to work on. `name` is the file's, and `maxLength` the limit on a record's characters. */
export interface ScanContext {
  readonly name: string;
  readonly encoding: string;
  readonly cursor: TextCursor;
  readonly maxLength: number;
  readonly warn: (message: string) => void;
}

/** What `scanningReader` needs to know about a format. */
export interface TextFormat<Item, State extends Json> {
  scanner(context: ScanContext, saved: State | undefined): Scanner<Item, State>;
  /** The option that says where the records are, and its value. A restart with another value is refused. */
  readonly selector?: readonly [option: string, value: string];
  /** What a record counts for in a batch's bytes beyond its text, where it takes far more memory once parsed. */
  extraBytesOf?(raw: string): number;
  /** The encoding that the file itself names, for when the options name none. */
  declaredEncoding?(file: StoredFile, warn: (message: string) => void): Promise<string | undefined>;
}

type RecordSource = Omit<ScannedRecord<unknown>, 'item'>;

type ScanCheckpoint<State> = { readonly text: TextCheckpoint; readonly scanner: State; readonly selected?: string };

/** Makes a restartable reader from a format's scanner. */
export function scanningReader<Item, State extends Json>(
  input: InputFile,
  options: RecordOptions,
  format: TextFormat<Item, State>,
): ItemReader<Item> {
  const [option, selected] = format.selector ?? [];
  let text: TextFile;
  let cursor: TextCursor | undefined;
  let scanner: Scanner<Item, State>;
  let saved: ScanCheckpoint<State>;
  /** An error that the next `read` throws, once the records before it have been returned. */
  let deferredError: Error | undefined;
  /** Set until the first `read` of a run that starts at the top of the file. */
  let warnOfEmptyFile: (() => void) | undefined;

  function saveCheckpoint(openCursor: TextCursor): void {
    saved = { text: text.checkpoint(openCursor.position()), scanner: scanner.state(), selected };
  }

  return {
    readAhead: true,
    async open(state, run) {
      const from = state as ScanCheckpoint<State> | undefined;
      const warn = (message: string) => run.warn(message);
      const file = await resolveInput(input);
      if (from && from.selected !== selected) {
        throw new FatalError(`${file.name} was read in part with another ${option}. Launch the job anew.`);
      }
      let { encoding } = options;
      if (!from) {
        encoding ??= await format.declaredEncoding?.(file, warn);
      }
      text = await openText(file, { ...options, encoding }, from?.text, warn);
      cursor = await text.cursor();
      const maxLength = options.maxRecordLength ?? MAX_RECORD_LENGTH;
      scanner = format.scanner({ name: text.name, encoding: text.encoding, cursor, maxLength, warn }, from?.scanner);
      deferredError = undefined;
      const selection = selected ? ` at ${option} ${quoteForMessage(selected)}` : '';
      warnOfEmptyFile = from ? undefined : () => warn(`${file.name}: holds no records${selection}`);
      saveCheckpoint(cursor);
    },
    async read(limit, budget) {
      if (!cursor) {
        throw new FatalError('The reader is not open.');
      }
      if (deferredError) {
        throw deferredError;
      }
      const { name: file, encoding } = text;
      const items: (Item | BadRecord)[] = [];
      // These hold no items, so that one which is converted into another can be collected at once.
      const sources: RecordSource[] = [];
      const start = cursor.taken;
      let extraBytes = 0;
      try {
        while (items.length < limit && (items.length === 0 || cursor.taken - start + extraBytes < budget.bytes)) {
          const record = scanner.next();
          if (record) {
            const isUnreadable = cursor.damaged && hasBadBytes(record.raw);
            const item = isUnreadable ? new InvalidRecordError(badBytesMessage(encoding)) : record.item;
            items.push(item instanceof RecordError ? new BadRecord(item, originOf(file, record)) : item);
            sources.push({ line: record.line, raw: record.raw, row: record.row });
            extraBytes += format.extraBytesOf?.(record.raw) ?? 0;
            continue;
          }
          if (items.length > 0 && performance.now() >= budget.deadline) {
            break;
          }
          const hasMore = await cursor.fill();
          if (!hasMore) {
            break;
          }
        }
      } catch (error) {
        // The records before the error are good, so they are returned first.
        if (items.length === 0 || !(error instanceof FatalError)) {
          throw error;
        }
        deferredError = error;
      }
      if (items.length === 0) {
        warnOfEmptyFile?.();
      }
      warnOfEmptyFile = undefined;
      saveCheckpoint(cursor);
      return { items, origin: (index) => originOf(file, sources[index]!), bytes: cursor.taken - start + extraBytes };
    },
    checkpoint: () => saved,
    progress: () => cursor?.progress(),
    async close() {
      await cursor?.close();
      cursor = undefined;
    },
  };
}

/** Where a record came from, with its bad bytes spelled out so that it can be stored. */
function originOf(file: string, { line, raw, row }: RecordSource): Origin {
  const origin = { file, line, raw: showBadBytes(raw) };
  if (!row) {
    return origin;
  }
  return { ...origin, row: { ...row, cells: row.cells.map(showBadBytes) } };
}
