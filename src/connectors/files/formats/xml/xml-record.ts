import { InvalidRecordError } from '../../../../core/errors.js';
import { recordOf } from '../../../../schema/records/column-order.js';
import { MAX_NESTING, nestingLimitError, TooManyValuesError } from '../../read/scan-limits.js';
import { hasBadBytes } from '../../text/bad-bytes.js';
import { newXmlParser } from './xml-parser.js';

/** An element with attributes or children. */
export interface XmlElement {
  [name: string]: XmlValue | XmlValue[];
}

/** An element that holds only text is that text, and one marked `xsi:nil` is null. */
export type XmlValue = string | null | XmlElement;

/** An element whose end tag has not been reached yet. */
interface OpenElement {
  readonly name: string;
  members: XmlElement | undefined;
  /** The names of the members, once one of them begins with a digit and an object would move it to the front. */
  order?: Set<string>;
  text: string;
  nil: boolean;
  hasChildren: boolean;
  /** Where its content begins in the record's text. */
  readonly contentStart: number;
}

const ENTITY_ADVICE =
  'an entity other than &lt; &gt; &amp; &quot; &apos; and &#n; is used, and those are never expanded';
/** Nested mixed content is repeated at each level. All of it may be this many times the record, plus an allowance. */
const MAX_MIXED_CONTENT_RATIO = 8;
const MIXED_CONTENT_ALLOWANCE = 4096;

/** Turns the text of one element into an object. Entities that a document declares are never expanded or fetched. */
export class XmlRecordParser {
  private parser = this.newParser();
  private openElements: OpenElement[] = [];
  private record: XmlElement = {};
  private source = '';
  private valueCount = 0;
  private mixedContentLength = 0;

  constructor(
    private readonly lists: ReadonlySet<string>,
    private readonly maxValues: number,
    /** Is called with the name of each element that has both text and child elements. */
    private readonly onMixedContent: (name: string) => void,
  ) {}

  parse(text: string): XmlElement | InvalidRecordError {
    this.source = text;
    this.valueCount = 0;
    this.mixedContentLength = 0;
    try {
      this.parser.write(text).close();
      return this.record;
    } catch (error) {
      if (!(error instanceof InvalidRecordError)) {
        throw error;
      }
      this.parser = this.newParser();
      this.openElements = [];
      return error;
    }
  }

  private newParser() {
    const parser = newXmlParser();
    const addText = (text: string) => {
      const element = this.openElements.at(-1);
      if (element) {
        element.text += text;
      }
    };
    parser.on('text', addText);
    parser.on('cdata', addText);
    parser.on('opentag', ({ name, attributes }) => this.enter(name, attributes));
    parser.on('closetag', () => this.leave());
    parser.on('error', ({ message }) => {
      const problem = message.startsWith('undefined entity') ? ENTITY_ADVICE : message.replace(/\.$/, '');
      throw new InvalidRecordError(`is not well-formed XML: ${problem}`);
    });
    return parser;
  }

  private enter(name: string, attributes: Record<string, string>): void {
    const element: OpenElement = {
      name: decodeName(name),
      members: undefined,
      text: '',
      nil: false,
      hasChildren: false,
      contentStart: this.parser.position,
    };
    this.openElements.push(element);
    if (this.openElements.length > MAX_NESTING) {
      throw nestingLimitError();
    }
    this.countValue();
    for (const key in attributes) {
      this.countValue();
      const value = attributes[key]!;
      if (key === 'xsi:nil') {
        element.nil = value === 'true' || value === '1';
      } else if (key !== 'xmlns' && !key.startsWith('xmlns:')) {
        element.members ??= {};
        element.members[`@${decodeName(key)}`] = value;
      }
    }
  }

  private countValue(): void {
    this.valueCount++;
    if (this.valueCount > this.maxValues) {
      throw new TooManyValuesError(this.maxValues, 'recordElement');
    }
  }

  private leave(): void {
    const element = this.openElements.pop()!;
    const { name, text, nil } = element;
    if (element.members && text.trim() !== '') {
      this.add(element, '#text', element.hasChildren ? this.mixedContentOf(element) : text);
    }
    const members = orderedMembers(element);
    const value = members ?? (nil ? null : text);
    const parent = this.openElements.at(-1);
    if (parent) {
      parent.hasChildren = true;
      this.add(parent, name, value);
    } else {
      this.record = members ?? (text.trim() === '' ? {} : { [name]: text });
    }
  }

  /** The content of the element that has just ended, as it is written. Without its tags, `10<sup>2</sup>` would be 102. */
  private mixedContentOf({ name, contentStart }: OpenElement): string {
    const content = this.source.slice(contentStart, this.source.lastIndexOf('<', this.parser.position - 1));
    this.mixedContentLength += content.length;
    if (this.mixedContentLength > this.source.length * MAX_MIXED_CONTENT_RATIO + MIXED_CONTENT_ALLOWANCE) {
      throw new InvalidRecordError('has text mixed with elements at too many levels. Put that text in a CDATA section');
    }
    this.onMixedContent(name);
    return content;
  }

  private add(parent: OpenElement, name: string, value: XmlValue): void {
    parent.members ??= {};
    const { members } = parent;
    const startsWithDigit = name >= '0' && name < ':';
    if (startsWithDigit) {
      parent.order ??= new Set(Object.keys(members));
    }
    parent.order?.add(name);
    if (Object.hasOwn(members, name)) {
      const earlier = members[name] as XmlValue | XmlValue[];
      if (Array.isArray(earlier)) {
        earlier.push(value);
      } else {
        members[name] = [earlier, value];
      }
      return;
    }
    const first = this.lists.has(name) ? [value] : value;
    // Assigning to `__proto__` would change the object's prototype instead of adding a member.
    if (name !== '__proto__') {
      members[name] = first;
    } else {
      Object.defineProperty(members, name, { value: first, enumerable: true, writable: true, configurable: true });
    }
  }
}

/** The members of an element, in the order of the document. */
function orderedMembers({ members, order }: OpenElement): XmlElement | undefined {
  if (!members || !order) {
    return members;
  }
  const names = [...order];
  return recordOf(names, (index) => members[names[index]!] as XmlElement[string]);
}

/** Undoes `first_x0020_name`, the way SQL/XML and .NET spell what a name cannot hold. */
function decodeName(name: string): string {
  if (!name.includes('_x')) {
    return name;
  }
  const decoded = name.replace(/_x([\dA-F]{4})_/g, (_match, code: string) => String.fromCharCode(parseInt(code, 16)));
  return decoded.includes('\0') || hasBadBytes(decoded) ? name : decoded;
}
