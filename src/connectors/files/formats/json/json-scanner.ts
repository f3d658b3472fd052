import { FatalError } from '../../../../core/errors.js';
import { quote } from '../../../../schema/column-names.js';
import { canGrow, damageBudget, faultAt } from '../../read/scan-limits.js';
import type { ScanContext, Scanned, Scanner } from '../../read/scanning-reader.js';
import { MalformedJsonError, parseRecord, type ExactNumber } from './exact-json.js';
import { endByIndent, goesOn, LOOKAHEAD, stringEnd, valueEnd } from './value-end.js';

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

type JsonRecord = Scanned<Record<string, unknown>>;

/** The window ends too early to tell where a record ends. */
const NEEDS_MORE_TEXT = -1;
const NEXT_RECORD_ON_SAME_LINE = /^ ?, ?\{/;
const AFTER_KEY = /\s*(:\s*)?/y;

/**
 * Finds the records of a JSON text: the elements of the array at `path`, or objects that follow one another at the top.
 * Commas between records carry no meaning, so a missing or an extra one is accepted.
 */
export class JsonScanner implements Scanner<Record<string, unknown>, JsonState> {
  sawArray = false;
  private readonly at: JsonState;
  private readonly spend: (characters: number) => void;

  constructor(
    private readonly context: ScanContext,
    saved: JsonState | undefined,
    private readonly path: readonly string[],
    private readonly exact: ExactNumber,
  ) {
    this.at = { depth: 0, indent: 0, recordIndent: -1, found: path.length === 0, started: false, ...saved };
    this.spend = damageBudget(context);
  }

  state(): JsonState {
    return { ...this.at };
  }

  next(): JsonRecord | undefined {
    const { at, path } = this;
    const { cursor } = this.context;
    for (let first = this.skipSpace(); first !== undefined; first = this.skipSpace()) {
      const isAtTop = at.depth === 0;
      const isInArray = at.depth > path.length;
      const firstOpener = path.length > 0 ? '{' : '[';
      const closer = isInArray ? ']' : '}';
      if (isAtTop && first === firstOpener) this.move(cursor.index + 1, 1);
      else if (!isAtTop && first === closer) this.move(cursor.index + 1, -1);
      else if (isInArray || (first === '{' && path.length === 0)) return this.record();
      else if (isAtTop && first === '[') throw this.fault('the file is an array itself, so leave arrayPath out');
      else if (isAtTop || first !== '"') throw this.fault(`${quote(first)} is not what JSON allows here`);
      else {
        const hasAdvanced = this.member();
        if (!hasAdvanced) return undefined;
      }
    }
    if (!cursor.ended) return undefined;
    if (at.depth > 0) throw this.fault('the file ends before its JSON is closed, so it was probably cut off');
    if (!at.found) throw new FatalError(`${this.context.name} has no array at arrayPath "${path.join('.')}".`);
    return undefined;
  }

  /** Skips white space and commas, and returns the next character. Undefined at the end of the window. */
  private skipSpace(): string | undefined {
    const { at } = this;
    const { cursor } = this.context;
    let { index } = cursor;
    let first = cursor.text[index];
    while (first !== undefined) {
      if (first === '\n' || first === '\r') at.indent = 0;
      else if (first === ',') at.indent = -1;
      else if (first !== ' ' && first !== '\t') break;
      else if (at.indent >= 0) at.indent++;
      index++;
      first = cursor.text[index];
    }
    cursor.advance(index);
    return first;
  }

  /** Takes the record at the cursor. If it is damaged, its indentation may still show where it ends. */
  private record(): JsonRecord | undefined {
    const { at } = this;
    const { cursor, maxLength } = this.context;
    const { text, index, line } = cursor;
    let end = valueEnd(text, index);
    if ((end < 0 || text.length - end < LOOKAHEAD) && canGrow(this.context)) return undefined;
    if (end - index > maxLength) end = -1;
    let item = end < 0 ? undefined : parseRecord(text.slice(index, end), this.exact);
    const isClosedEarly = end > 0 && at.depth > 0 && goesOn(text, end);
    if (item === undefined || item instanceof MalformedJsonError || isClosedEarly) {
      const sharesLine = at.indent < 0 || (end > 0 && NEXT_RECORD_ON_SAME_LINE.test(text.slice(end, end + 4)));
      const damagedEnd = sharesLine ? undefined : this.endByLayout(end);
      if (damagedEnd === NEEDS_MORE_TEXT) return undefined;
      if (damagedEnd !== undefined) {
        end = damagedEnd;
        item = parseRecord(text.slice(index, end), this.exact);
      } else if (sharesLine && isClosedEarly) item = new MalformedJsonError('it goes on after its closing brace');
    } else if (at.indent >= 0) at.recordIndent = at.indent;
    if (item === undefined) throw this.unclosed();
    this.move(end, 0);
    return { item, line, raw: text.slice(index, end) };
  }

  /** The end of a damaged record that begins a line. Returns `NEEDS_MORE_TEXT`, or undefined if it cannot be told. */
  private endByLayout(byBrackets: number): number | undefined {
    const { cursor, maxLength } = this.context;
    const { text, index } = cursor;
    const { indent, recordIndent } = this.at;
    const next = endByIndent(text, index, recordIndent < 0 ? indent : recordIndent);
    if (next === -1 && canGrow(this.context)) return NEEDS_MORE_TEXT;
    if (next === undefined || next < 0 || next - index > maxLength) return undefined;
    this.spend((byBrackets < 0 ? text.length : byBrackets) - index);
    const raw = text.slice(index, next).trimEnd().replace(/,$/, '');
    // Without a good record to go by, what reaches to the end of the array may be all the records.
    if (recordIndent < 0 && /[\r\n][ \t]*\{/.test(raw) && !/^\s*\{/.test(text.slice(next))) {
      throw this.fault('the first record is not valid JSON, and where it ends cannot be told');
    }
    return index + Math.max(1, raw.length);
  }

  /** Enters the member of an object if it is on the path, or else skips it. False when the window is too short. */
  private member(): boolean {
    const { at, path } = this;
    const { text, index } = this.context.cursor;
    const keyEnd = stringEnd(text, index);
    AFTER_KEY.lastIndex = keyEnd;
    const hasColon = AFTER_KEY.exec(text)?.[1] !== undefined;
    const start = AFTER_KEY.lastIndex;
    if (start < text.length && !hasColon) throw this.fault('a colon must follow the key');
    const isOnPath = start < text.length && this.key(text.slice(index, keyEnd)) === path[at.depth - 1];
    const isLastKey = at.depth === path.length;
    if (isOnPath && text[start] === (isLastKey ? '[' : '{')) {
      if (isLastKey) at.found = true;
      this.move(start + 1, 1);
      return true;
    }
    const isNull = text[start] === 'n';
    if (isOnPath && !isNull) throw this.fault(`arrayPath "${path.join('.')}" does not lead to an array`);
    const end = start < text.length ? valueEnd(text, start) : -1;
    if (end >= 0) this.move(end, 0);
    else if (!canGrow(this.context)) throw this.unclosed();
    return end >= 0;
  }

  private key(text: string): unknown {
    try {
      return JSON.parse(text);
    } catch {
      throw this.fault('a key is not valid JSON');
    }
  }

  /** Moves the cursor to `index`. `levels` is 1 after an opening bracket, -1 after a closing one, and otherwise 0. */
  private move(index: number, levels: number): void {
    this.context.cursor.advance(index);
    if (levels > 0) this.sawArray = true;
    this.at.started = true;
    this.at.depth += levels;
    this.at.indent = -1;
  }

  private unclosed(): FatalError {
    const { cursor, maxLength } = this.context;
    if (cursor.pending <= maxLength) {
      return this.fault('the value that begins here is never closed. The file was cut off, or a quote is astray');
    }
    const advice = this.at.depth === 0 ? 'If it holds the array of records, set arrayPath' : 'Correct it';
    return this.fault(
      `the value that begins here is over ${maxLength} characters. ${advice}, or raise maxRecordLength`,
    );
  }

  private fault(problem: string): FatalError {
    return faultAt(this.context, problem);
  }
}
