import { FatalError } from '../../../../core/errors.js';
import { newXmlParser } from '../xml/xml-parser.js';
import { type Archive, damagedWorkbookError } from './archive.js';

/** The most text between two tags. It is far above the 32,767 characters that a cell can hold. */
const MAX_TEXT = 4 * 1024 * 1024;
const MAX_DEPTH = 100;
/** Leaves room for the elements within one that a shortcut takes. */
const MAX_SHORTCUT_DEPTH = MAX_DEPTH - 10;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Receives the elements and text of a part. Element names come without their namespace prefix. */
export interface PartHandler {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
  readonly shortcut?: Shortcut;
}

/**
 * Takes the elements that make up nearly all of a part, in their usual spelling, several times faster than the XML
 * parser. Any other spelling is left to that parser.
 */
export interface Shortcut {
  /** How such an element begins. */
  readonly start: string;
  /** A sticky pattern for one whole, well-formed element. Its text must be `PLAIN_TEXT`. */
  readonly pattern: RegExp;
  /** Does what the handler's other methods would for the element. */
  take(match: RegExpExecArray): void;
}

/** A pattern for text that means just what it says in any version of XML: no markup, entity, line end or control code. */
export const PLAIN_TEXT = "[\\t -%'-;=?-~\\xa0-\\u2027\\u2029-\\ud7ff\\ue000-\\ufffd]{1,4096}";

/** Parses the XML of one part of a workbook, and bounds what the parser may hold on to. */
export class PartParser {
  private readonly parser = newXmlParser();
  private readonly path: string[] = [];
  private sinceLastTag = 0;
  /** The characters that the XML parser has been given, and those that the shortcut has taken in its place. */
  private parsedLength = 0;
  private shortcutLength = 0;
  /** The XML parser's position after the latest tag. */
  private lastTagEnd = -1;

  constructor(
    private readonly fileName: string,
    private readonly handler: PartHandler,
  ) {
    const text = (value: string) => handler.text?.(value);
    this.parser.on('text', text);
    this.parser.on('cdata', text);
    this.parser.on('opentag', ({ name, attributes }) => {
      this.path.push(name);
      if (this.path.length > MAX_DEPTH) {
        throw new Error(`its XML is nested more than ${MAX_DEPTH} deep`);
      }
      this.sinceLastTag = 0;
      this.lastTagEnd = this.parser.position;
      handler.open(localName(name), attributes);
    });
    this.parser.on('closetag', ({ name }) => {
      this.path.pop();
      this.lastTagEnd = this.parser.position;
      handler.close?.(localName(name));
    });
  }

  /** How many characters have been parsed. */
  get position(): number {
    return this.parser.position + this.shortcutLength;
  }

  /** The start tags that would bring a new parser to where this one is. */
  get openTags(): string {
    return this.path.map((name) => `<${name}>`).join('');
  }

  /** Takes the next piece of text, or null at the end. */
  write(text: string | null): void {
    this.sinceLastTag += text?.length ?? 0;
    if (this.sinceLastTag > MAX_TEXT) {
      throw new FatalError(`${this.fileName} holds a text of more than ${MAX_TEXT} characters, which is the limit.`);
    }
    const { shortcut } = this.handler;
    try {
      if (text !== null && shortcut) {
        this.writeWithShortcut(text, shortcut);
      } else {
        this.parser.write(text);
      }
    } catch (error) {
      throw damagedWorkbookError(this.fileName, error);
    }
  }

  private writeWithShortcut(text: string, shortcut: Shortcut): void {
    let offset = 0;
    while (offset < text.length) {
      // Just after a tag, the parser cannot be in a comment, in CDATA or in an attribute, and holds no text back.
      const isAfterTag = this.lastTagEnd === this.parsedLength;
      if (isAfterTag && this.path.length > 0 && this.path.length < MAX_SHORTCUT_DEPTH) {
        offset = this.takeElements(text, offset, shortcut);
      }
      const nextStart = text.indexOf(shortcut.start, offset + 1);
      const end = nextStart < 0 ? text.length : nextStart;
      this.parser.write(text.slice(offset, end));
      this.parsedLength += end - offset;
      offset = end;
    }
  }

  /** Returns the offset after the last element that the shortcut could take. */
  private takeElements(text: string, start: number, shortcut: Shortcut): number {
    const { pattern } = shortcut;
    let offset = start;
    pattern.lastIndex = start;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      offset = pattern.lastIndex;
      shortcut.take(match);
      this.sinceLastTag = 0;
    }
    this.shortcutLength += offset - start;
    return offset;
  }
}

/** Parses a whole part of a workbook, which is one XML file in its zip archive. */
export async function parsePart(archive: Archive, part: string, maxBytes: number, handler: PartHandler): Promise<void> {
  const parser = new PartParser(archive.name, handler);
  for await (const text of archive.text(part, maxBytes)) {
    parser.write(text);
  }
  parser.write(null);
}

/** Undoes `_x000D_`, the way a workbook spells characters that XML cannot hold. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) {
    return text;
  }
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_match, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** An XML name without its namespace prefix. */
export function localName(name: string): string {
  const colon = name.indexOf(':');
  return colon < 0 ? name : name.slice(colon + 1);
}

/** Whether an XML boolean is true. */
export function isTrue(value: string | undefined): boolean {
  return value === '1' || value === 'true';
}
