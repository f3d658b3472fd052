import { FatalError } from '../../../../core/errors.js';
import { newXmlParser } from '../xml/xml-parser.js';
import { type Archive, damagedWorkbookError } from './archive.js';

/** The most text between two tags. It is far above the 32,767 characters that a cell can hold. */
const MAX_TEXT = 4 * 1024 * 1024;
const MAX_DEPTH = 100;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Receives the elements and text of a part. Element names come without their namespace prefix. */
export interface PartHandler {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Parses the XML of one part of a workbook, and bounds what the parser may hold on to. */
export class PartParser {
  private readonly parser = newXmlParser();
  private readonly path: string[] = [];
  private sinceLastTag = 0;

  constructor(
    private readonly fileName: string,
    handler: PartHandler,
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
      handler.open(localName(name), attributes);
    });
    this.parser.on('closetag', ({ name }) => {
      this.path.pop();
      handler.close?.(localName(name));
    });
  }

  /** How many characters have been parsed. */
  get position(): number {
    return this.parser.position;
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
    try {
      this.parser.write(text);
    } catch (error) {
      throw damagedWorkbookError(this.fileName, error);
    }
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
