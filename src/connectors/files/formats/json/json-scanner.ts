import { FatalError, InvalidRecordError } from '../../../../core/errors.js';
import { quoteForMessage } from '../../../../schema/records/column-names.js';
import { canReadMore, createLookaheadLimit, fatalErrorAtCursor, maxValuesOf } from '../../read/scan-limits.js';
import type { ScanContext, ScannedRecord, Scanner } from '../../read/scanning-reader.js';
import { MalformedJsonError, memberAsRecord, parseRecord, type ExactNumber } from './exact-json.js';
import { endByIndent, continuesAfterEnd, LOOKAHEAD, stringEnd, valueEnd } from './value-end.js';

/** Where the scanner is in the structure of the document. It is stored in checkpoints. */
export type JsonState = {
  /** Counts the open objects of the path, then the array. */
  depth: number;
  /** The spaces since the line began, or -1 once it holds something else. */
  indent: number;
  /** The indent of the last good record that began a line, or -1. */
  recordIndent: number;
  /** The path has led to an array. */
  found: boolean;
  /** The scanner has taken something other than white space. */
  started: boolean;
};

/** Where the records are. With `isKeyed` they are the members of an object, and otherwise the elements of an array. */
export interface RecordsPath {
  readonly keys: readonly string[];
  readonly isKeyed: boolean;
  /** The path as the user wrote it. */
  readonly text: string;
}

type JsonRecord = ScannedRecord<Record<string, unknown>>;

/** The window ends too early to tell where a record ends. */
const NEEDS_MORE_TEXT = -1;
const NEXT_RECORD_ON_SAME_LINE = /^ ?, ?\{/;
const AFTER_KEY = /\s*(:\s*)?/y;

/**
 * Finds the records of a JSON text: those at `path`, or objects that follow one another at the top.
 * Commas between records carry no meaning, so a missing or an extra one is accepted.
 */
export class JsonScanner implements Scanner<Record<string, unknown>, JsonState> {
  hasSeenArray = false;
  private readonly scanState: JsonState;
  private readonly countLookahead: (characters: number) => void;

  constructor(
    private readonly context: ScanContext,
    saved: JsonState | undefined,
    private readonly path: RecordsPath,
    private readonly exact: ExactNumber,
  ) {
    this.scanState = { depth: 0, indent: 0, recordIndent: -1, found: path.keys.length === 0, started: false, ...saved };
    this.countLookahead = createLookaheadLimit(context);
  }

  state(): JsonState {
    return { ...this.scanState };
  }

  next(): JsonRecord | undefined {
    const { scanState } = this;
    const { keys, isKeyed } = this.path;
    const { cursor } = this.context;
    for (let first = this.skipSpace(); first !== undefined; first = this.skipSpace()) {
      const isAtTop = scanState.depth === 0;
      const isAmongRecords = scanState.depth > keys.length;
      const isInArray = isAmongRecords && !isKeyed;
      const firstOpener = keys.length > 0 || isKeyed ? '{' : '[';
      const closer = isInArray ? ']' : '}';
      if (isAtTop && first === firstOpener) {
        this.advance(cursor.index + 1, 1);
      } else if (!isAtTop && first === closer) {
        this.advance(cursor.index + 1, -1);
      } else if (isInArray || (first === '{' && firstOpener === '[')) {
        return this.takeRecord();
      } else if (isAtTop && first === '[') {
        throw this.fatalError('the file is an array itself, so leave arrayPath out');
      } else if (isAtTop || first !== '"') {
        throw this.fatalError(`${quoteForMessage(first)} is not what JSON allows here`);
      } else if (isAmongRecords) {
        return this.takeMember();
      } else {
        const hasAdvanced = this.enterOrSkipMember();
        if (!hasAdvanced) {
          return undefined;
        }
      }
    }
    if (!cursor.ended) {
      return undefined;
    }
    if (scanState.depth > 0) {
      throw this.fatalError('the file ends before its JSON is closed, so it was probably cut off');
    }
    if (!scanState.found) {
      throw new FatalError(
        `${this.context.name} has no ${isKeyed ? 'object' : 'array'} at arrayPath ${quoteForMessage(this.path.text)}.`,
      );
    }
    return undefined;
  }

  /** Skips white space and commas, and returns the next character. Undefined at the end of the window. */
  private skipSpace(): string | undefined {
    const { scanState } = this;
    const { cursor } = this.context;
    let { index } = cursor;
    let first = cursor.text[index];
    while (first !== undefined) {
      if (first === '\n' || first === '\r') {
        scanState.indent = 0;
      } else if (first === ',') {
        scanState.indent = -1;
      } else if (first !== ' ' && first !== '\t') {
        break;
      } else if (scanState.indent >= 0) {
        scanState.indent++;
      }
      index++;
      first = cursor.text[index];
    }
    cursor.advance(index);
    return first;
  }

  /** Takes the record at the cursor. If it is damaged, its indentation may still show where it ends. */
  private takeRecord(): JsonRecord | undefined {
    const { scanState } = this;
    const { cursor, maxLength } = this.context;
    const { text, index, line } = cursor;
    let end = valueEnd(text, index);
    if ((end < 0 || text.length - end < LOOKAHEAD) && canReadMore(this.context)) {
      return undefined;
    }
    if (end - index > maxLength) {
      end = -1;
    }
    let item = end < 0 ? undefined : this.parse(text.slice(index, end));
    const isClosedEarly = end > 0 && scanState.depth > 0 && continuesAfterEnd(text, end);
    if (item === undefined || item instanceof MalformedJsonError || isClosedEarly) {
      const sharesLine = scanState.indent < 0 || (end > 0 && NEXT_RECORD_ON_SAME_LINE.test(text.slice(end, end + 4)));
      const damagedEnd = sharesLine ? undefined : this.findEndOfDamagedRecord(end);
      if (damagedEnd === NEEDS_MORE_TEXT) {
        return undefined;
      }
      if (damagedEnd !== undefined) {
        end = damagedEnd;
        item = this.parse(text.slice(index, end));
      } else if (sharesLine && isClosedEarly) {
        item = new MalformedJsonError('it goes on after its closing brace');
      }
    } else if (scanState.indent >= 0) {
      scanState.recordIndent = scanState.indent;
    }
    if (item === undefined) {
      throw this.unclosedValueError();
    }
    this.advance(end, 0);
    return { item, line, raw: text.slice(index, end) };
  }

  /** The end of a damaged record that begins a line. Returns `NEEDS_MORE_TEXT`, or undefined if it cannot be told. */
  private findEndOfDamagedRecord(byBrackets: number): number | undefined {
    const { cursor, maxLength } = this.context;
    const { text, index } = cursor;
    const { indent, recordIndent } = this.scanState;
    const next = endByIndent(text, index, recordIndent < 0 ? indent : recordIndent);
    if (next === -1 && canReadMore(this.context)) {
      return NEEDS_MORE_TEXT;
    }
    if (next === undefined || next < 0 || next - index > maxLength) {
      return undefined;
    }
    this.countLookahead((byBrackets < 0 ? text.length : byBrackets) - index);
    const raw = text.slice(index, next).trimEnd().replace(/,$/, '');
    // Without a good record to go by, what reaches to the end of the array may be all the records.
    if (recordIndent < 0 && /[\r\n][ \t]*\{/.test(raw) && !/^\s*\{/.test(text.slice(next))) {
      throw this.fatalError('the first record is not valid JSON, and where it ends cannot be told');
    }
    return index + Math.max(1, raw.length);
  }

  /** Takes the member of an object at the cursor as a record. */
  private takeMember(): JsonRecord | undefined {
    const { cursor, maxLength } = this.context;
    const { text, index, line } = cursor;
    const start = this.valueStartAfter(stringEnd(text, index));
    const end = start < text.length ? valueEnd(text, start) : -1;
    if (end < 0 && canReadMore(this.context)) {
      return undefined;
    }
    if (end < 0 || end - index > maxLength) {
      throw this.unclosedValueError();
    }
    const raw = text.slice(index, end);
    const holder = this.parse(`{${raw}}`);
    this.advance(end, 0);
    return { item: holder instanceof InvalidRecordError ? holder : memberAsRecord(holder), line, raw };
  }

  /** The index of the value after a key, or the length of the window if that ends first. */
  private valueStartAfter(keyEnd: number): number {
    const { text } = this.context.cursor;
    AFTER_KEY.lastIndex = keyEnd;
    const hasColon = AFTER_KEY.exec(text)?.[1] !== undefined;
    const start = AFTER_KEY.lastIndex;
    if (start < text.length && !hasColon) {
      throw this.fatalError('a colon must follow the key');
    }
    return start;
  }

  /** Enters the member of an object if it is on the path, or else skips it. False when the window is too short. */
  private enterOrSkipMember(): boolean {
    const { scanState, path } = this;
    const { text, index } = this.context.cursor;
    const keyEnd = stringEnd(text, index);
    const start = this.valueStartAfter(keyEnd);
    const isOnPath = start < text.length && this.parseKey(text.slice(index, keyEnd)) === path.keys[scanState.depth - 1];
    const isLastKey = scanState.depth === path.keys.length;
    if (isOnPath && text[start] === (isLastKey && !path.isKeyed ? '[' : '{')) {
      if (isLastKey) {
        scanState.found = true;
      }
      this.advance(start + 1, 1);
      return true;
    }
    const isNull = text[start] === 'n';
    if (isOnPath && !isNull) {
      const advice = text[start] === '{' ? '. If each member of that object is a record, add .* to it' : '';
      const wanted = path.isKeyed ? 'an object' : 'an array';
      throw this.fatalError(`arrayPath ${quoteForMessage(path.text)} does not lead to ${wanted}${advice}`);
    }
    const end = start < text.length ? valueEnd(text, start) : -1;
    if (end >= 0) {
      this.advance(end, 0);
    } else if (!canReadMore(this.context)) {
      throw this.unclosedValueError();
    }
    return end >= 0;
  }

  private parse(text: string) {
    return parseRecord(text, this.exact, maxValuesOf(this.context));
  }

  private parseKey(text: string): unknown {
    try {
      return JSON.parse(text);
    } catch {
      throw this.fatalError('a key is not valid JSON');
    }
  }

  /** Moves the cursor to `index`. `levels` is 1 after an opening bracket, -1 after a closing one, and otherwise 0. */
  private advance(index: number, levels: number): void {
    this.context.cursor.advance(index);
    if (levels > 0) {
      this.hasSeenArray = true;
    }
    this.scanState.started = true;
    this.scanState.depth += levels;
    this.scanState.indent = -1;
  }

  private unclosedValueError(): FatalError {
    const { cursor, maxLength } = this.context;
    if (cursor.pending <= maxLength) {
      return this.fatalError('the value that begins here is never closed. The file was cut off, or a quote is astray');
    }
    const advice = this.scanState.depth === 0 ? 'If it holds the array of records, set arrayPath' : 'Correct it';
    return this.fatalError(`the value that begins here is over ${maxLength} characters. ${advice}, or split it`);
  }

  private fatalError(problem: string): FatalError {
    return fatalErrorAtCursor(this.context, problem);
  }
}
