import { type FatalError, InvalidRecordError } from '../../../../core/errors.js';
import { quoteForMessage } from '../../../../schema/records/column-names.js';
import { canReadMore, createLookaheadLimit, fatalErrorAtCursor, MAX_NESTING } from '../../read/scan-limits.js';
import type { ScanContext, ScannedRecord, Scanner } from '../../read/scanning-reader.js';
import { elementEnd, findTag, markupAt, type Markup } from './markup.js';
import type { XmlElement, XmlRecordParser } from './xml-record.js';

/**
 * What the scanner stores in checkpoints. `open` names the elements around the records, `last` names the element of the
 * last good record, and `found` says whether there has been any record.
 */
export type XmlState = { open: string[]; last: string; found: boolean };

const MAX_NAME_LENGTH = 1000;
/** Looking at a tag takes about as long as passing over this many characters. */
const CHARACTERS_PER_TAG = 32;
const NOT_SPACE = /\S/g;

/**
 * Cuts a document into records, each of which is parsed by itself. So damage inside one rejects that record only, and a
 * restart needs no more than a position and the names of the open elements.
 */
export class XmlScanner implements Scanner<XmlElement, XmlState> {
  private readonly scanState: XmlState;
  private readonly countLookahead: (characters: number) => void;
  private hasSeenRoot: boolean;
  /** Is called with each good record, the name of its element, and that of the good record before it. */
  onRecord: ((record: XmlElement, name: string, previousName: string) => void) | undefined;

  constructor(
    private readonly context: ScanContext,
    saved: XmlState | undefined,
    /** The records' element. Without it, each child of the root is a record. */
    private readonly element: string | undefined,
    private readonly parser: XmlRecordParser,
  ) {
    this.scanState = { last: '', found: false, ...saved, open: [...(saved?.open ?? [])] };
    this.countLookahead = createLookaheadLimit(context);
    this.hasSeenRoot = this.scanState.found;
  }

  state(): XmlState {
    return { ...this.scanState, open: [...this.scanState.open] };
  }

  next(): ScannedRecord<XmlElement> | undefined {
    const { cursor } = this.context;
    const { open } = this.scanState;
    for (;;) {
      const { text } = cursor;
      NOT_SPACE.lastIndex = cursor.index;
      const start = NOT_SPACE.exec(text)?.index ?? text.length;
      cursor.advance(start);
      if (start === text.length) {
        return cursor.ended ? this.checkEndOfFile() : undefined;
      }
      const markup = text[start] === '<' ? markupAt(text, start) : textAt(text, start);
      if (!markup && canReadMore(this.context)) {
        return undefined;
      }
      if (!markup) {
        throw this.unclosedError('the markup');
      }
      const { kind, name } = markup;
      const isRecord = this.isRecord(name);
      if (kind === 'open' || kind === 'empty') {
        if (isRecord) {
          return this.takeRecord(markup);
        }
        if (open.length === 0 && this.element === undefined) {
          this.warnIfSecondRoot(name);
        }
      }
      if (kind === 'open') {
        this.enterElement(name);
      } else if (kind === 'close' && name === open.at(-1)) {
        open.pop();
      } else if (kind === 'close' || kind === 'text') {
        if (isRecord) {
          return this.rejectStrayText(markup);
        }
        if (kind === 'close') {
          const openElement = open.length > 0 ? `<${open.at(-1)}>` : 'anything';
          throw this.fatalError(`</${name}> does not close ${openElement}`);
        }
        if (open.length === 0) {
          throw this.fatalError('there is text outside the root element, so this is no XML');
        }
        const { end } = textAt(text, start + 1);
        if (end === text.length && canReadMore(this.context)) {
          return undefined;
        }
        if (this.element !== undefined && isDamagedTag(text.slice(start, end), this.element)) {
          return this.rejectDamagedRecord(this.element, 'it has no proper start tag');
        }
      }
      cursor.advance(markup.end);
    }
  }

  /** Enters an element that is not a record, but may hold records. */
  private enterElement(name: string): void {
    const { open } = this.scanState;
    open.push(name);
    if (open.length > MAX_NESTING || name.length > MAX_NAME_LENGTH) {
      throw this.fatalError(
        `the limits are ${MAX_NESTING} nested elements and ${MAX_NAME_LENGTH} characters in a name`,
      );
    }
  }

  private isRecord(name: string): boolean {
    const { element } = this;
    return element === undefined ? this.scanState.open.length === 1 : name === element || name.endsWith(`:${element}`);
  }

  /**
   * Warns of a second root element. It is no error, since documents may be joined end to end. But it may also mean that
   * the records have no root around them, and each would then be read in pieces.
   */
  private warnIfSecondRoot(name: string): void {
    const advice = `If each ${quoteForMessage(name)} is a record, set recordElement to that`;
    if (this.hasSeenRoot) {
      this.context.warn(`${this.context.name}: has more than one root element. ${advice}`);
    }
    this.hasSeenRoot = true;
  }

  private takeRecord({ kind, name, end: tagEnd }: Markup): ScannedRecord<XmlElement> | undefined {
    const { cursor, maxLength } = this.context;
    const { text, index, line } = cursor;
    const end = kind === 'empty' ? tagEnd : elementEnd(text, tagEnd, name);
    if (end < 0 && canReadMore(this.context)) {
      return undefined;
    }
    if (end < 0 || end - index > maxLength) {
      this.countLookahead(Math.max(cursor.pending, countStartTags(text, index, name) * CHARACTERS_PER_TAG));
      return this.rejectDamagedRecord(name, `<${name}> is not closed`);
    }
    const raw = text.slice(index, end);
    const item = this.parser.parse(raw);
    if (!(item instanceof InvalidRecordError) && name.length <= MAX_NAME_LENGTH) {
      this.onRecord?.(item, name, this.scanState.last);
      this.scanState.last = name;
    }
    this.scanState.found = true;
    cursor.advance(end);
    return { item, line, raw };
  }

  /**
   * Rejects text between records. If it looks like a damaged start tag, the rest of that record is rejected with it.
   */
  private rejectStrayText({ name, end }: Markup): ScannedRecord<XmlElement> | undefined {
    const { cursor } = this.context;
    const { text, index, line } = cursor;
    if (end === text.length && canReadMore(this.context)) {
      return undefined;
    }
    const raw = text.slice(index, end).trimEnd();
    const word = name || /[^\s<>/]+/.exec(raw)?.[0];
    if (word && /[<>]/.test(raw) && !raw.startsWith('<![CDATA[')) {
      return this.rejectDamagedRecord(word, 'it has no proper start tag');
    }
    cursor.advance(end);
    return { item: new InvalidRecordError('is text outside any record'), line, raw };
  }

  /** Rejects the text up to the next record, or up to the end of the element around the records. */
  private rejectDamagedRecord(name: string, problem: string): ScannedRecord<XmlElement> | undefined {
    const { cursor, maxLength } = this.context;
    const { text, index, line } = cursor;
    const { open, last } = this.scanState;
    const end = findTag(text, index + 1, (tag, isEndTag) =>
      isEndTag ? tag === open.at(-1) : tag !== '' && (tag === name || tag === last),
    );
    if (end < 0 && canReadMore(this.context)) {
      return undefined;
    }
    if (end < 0 || end - index > maxLength) {
      throw this.unclosedError('the record');
    }
    // Without a good record to go by, what reaches to the end of the parent may be all the records.
    if (last === '' && text[end + 1] === '/') {
      throw this.fatalError(`the first record is not well-formed XML: ${problem}`);
    }
    this.scanState.found = true;
    cursor.advance(end);
    const item = new InvalidRecordError(`is not well-formed XML: ${problem}`);
    return { item, line, raw: text.slice(index, end).trimEnd() };
  }

  private checkEndOfFile(): undefined {
    const { open } = this.scanState;
    if (open.length > 0) {
      throw this.fatalError(`the file ends before </${open.at(-1)}>, so it was probably cut off`);
    }
    return undefined;
  }

  private unclosedError(what: string): FatalError {
    const { cursor, maxLength } = this.context;
    if (cursor.pending <= maxLength) {
      return this.fatalError(`${what} that begins here never ends, so the file may be cut off`);
    }
    const advice = this.element ? 'Correct it' : 'If it holds the records, set recordElement to their name';
    return this.fatalError(`${what} that begins here is over ${maxLength} characters. ${advice}, or split it`);
  }

  private fatalError(problem: string): FatalError {
    return fatalErrorAtCursor(this.context, problem);
  }
}

/** Counts the start tags from `from` on whose name begins with `name`. */
function countStartTags(text: string, from: number, name: string): number {
  const opening = `<${name}`;
  let count = 0;
  for (let index = text.indexOf(opening, from); index >= 0; index = text.indexOf(opening, index + 1)) {
    count++;
  }
  return count;
}

/** Text outside the records is passed over, unless it is what is left of a tag, which may have been a record's. */
function isDamagedTag(text: string, element: string): boolean {
  if (text.startsWith('<')) {
    return !text.startsWith('<![CDATA[') && text.includes('>');
  }
  return text.startsWith(`${element} `) && text.trimEnd().endsWith('/>');
}

/** The text from `start` up to the next `<`. */
function textAt(text: string, start: number): Markup {
  const end = text.indexOf('<', start);
  return { kind: 'text', name: '', end: end < 0 ? text.length : end };
}
