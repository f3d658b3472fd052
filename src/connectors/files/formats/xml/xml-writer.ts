import { FatalError } from '../../../../core/errors.js';
import { createEscaper } from '../../../../core/escaping.js';
import type { ItemWriter } from '../../../../core/writer.js';
import { columnsOf } from '../../../../schema/records/column-order.js';
import type { ColumnOptions } from '../../write/columns.js';
import { describeCharacter, outputEncoding } from '../../write/output-encoding.js';
import { joinLines, lineEndOf, type TextFileOptions } from '../../write/output-format.js';
import { spooledWriter } from '../../write/spooled-writer.js';
import { cellText, checkDepth, invalidValue, plainValue } from '../../write/value-text.js';

/** Options of `xmlWriter`. `header` and `footer` are markup, and go inside the root element. */
export interface XmlWriterOptions<Item> extends TextFileOptions<Item>, ColumnOptions<Item> {
  /** The element around all items. Default: `items`. */
  readonly root?: string;
  /** Attributes of the root. Names may use the prefixes that are declared here. */
  readonly rootAttributes?: Readonly<Record<string, string>>;
  /** The element of each item. Default: `item`. */
  readonly element?: string;
  /** Default: two spaces. */
  readonly indent?: string;
  /** Writes null as an element with `xsi:nil`, so that a reader can tell it from a property that is absent. */
  readonly lossless?: boolean;
}

type Member = readonly [name: string, value: unknown];

const NIL_NAMESPACE = { 'xmlns:xsi': 'http://www.w3.org/2001/XMLSchema-instance' };
const FORBIDDEN = /[^\t\n\r -\ufffd]/;
const MAY_NEED_ESCAPING = /[&<>"]|[^ -\ufffd]/;
const ESCAPES_IN_TEXT = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };
const escapeText = createEscaper(ESCAPES_IN_TEXT);
const escapeAttribute = createEscaper({ ...ESCAPES_IN_TEXT, '"': '&quot;', '\t': '&#9;', '\n': '&#10;' });
/** Letters that every edition of XML 1.0 allows in a name: Latin, Greek, Cyrillic, Hebrew, Arabic and East Asian. */
const LETTERS =
  'A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u038e-\u03a1\u03a3-\u03ce' +
  '\u0401-\u040c\u040e-\u044f\u0451-\u045c\u05d0-\u05ea\u0621-\u063a\u0641-\u064a\u3041-\u3094\u30a1-\u30fa' +
  '\u4e00-\u9fa5\uac00-\ud7a3';
const NOT_IN_A_NAME = new RegExp(`^[^${LETTERS}]|[^${LETTERS}\\d.\u30fc-]|_(?=x[\\dA-Fa-f]{4})`, 'g');
const MAX_CACHED_NAMES = 10_000;

/**
 * Writes one element for each item, and one child for each property. A property named `@id` becomes an attribute and
 * `#text` the text. An array repeats its element, and null is left out unless `lossless` is set.
 */
export function xmlWriter<Item>(options: XmlWriterOptions<Item> = {}): ItemWriter<Item> {
  const { root = 'items', element = 'item', indent = '  ', lossless = false } = options;
  const rootAttributes = { ...(lossless ? NIL_NAMESPACE : {}), ...options.rootAttributes };
  if (!/^[ \t]*$/.test(indent)) {
    throw new FatalError('indent must be spaces or tabs.');
  }
  const lineEnd = lineEndOf(options);
  const encoding = outputEncoding(options);
  const nameOf = createNameEncoder(rootAttributes);

  /** Renders an element with members. `margin` is the line break and indent before it, and is empty next to text. */
  function renderElement(
    name: string,
    members: readonly Member[],
    margin: string,
    field: string | null,
    depth: number,
  ): string {
    const text = members.find(([key]) => key === '#text')?.[1];
    const hasText = text !== undefined && text !== null;
    // Next to text, white space would become part of the text.
    const childMargin = hasText || !margin ? '' : margin + indent;
    let attributes = '';
    let children = '';
    for (const [key, value] of members) {
      if (value === undefined || key === '#text' || (value === null && (!lossless || key.startsWith('@')))) {
        continue;
      }
      if (key.startsWith('@')) {
        attributes += renderAttribute(key.slice(1), value, field ?? key);
      } else {
        children += renderValue(key, value, childMargin, field ?? key, depth + 1);
      }
    }
    let content = '';
    if (hasText) {
      content = escape(cellText(text, field), field) + children;
    } else if (children !== '') {
      content = children + margin;
    }
    return `${margin}<${nameOf(name)}${attributes}>${content}</${nameOf(name)}>`;
  }

  /** Renders a value of any type as an element, or as one element for each entry of an array. */
  function renderValue(name: string, value: unknown, margin: string, field: string | null, depth: number): string {
    checkDepth(depth, field);
    const plain = plainValue(value, field);
    if (plain === null && lossless) {
      return `${margin}<${nameOf(name)} xsi:nil="true"/>`;
    }
    if (Array.isArray(plain) && depth > 0) {
      // Every entry keeps its position: null is an empty element, and a list within the list is wrapped.
      const entryOf = (entry: unknown) => (Array.isArray(entry) ? { [element]: entry } : (entry ?? null));
      return plain.map((entry) => renderValue(name, entryOf(entry), margin, field, depth + 1)).join('');
    }
    if (typeof plain !== 'object' || plain === null) {
      const tag = nameOf(name);
      return `${margin}<${tag}>${escape(cellText(plain, field), field)}</${tag}>`;
    }
    const members = Array.isArray(plain)
      ? [[element, plain] as const]
      : columnsOf(plain).map((key) => [key, (plain as Record<string, unknown>)[key]] as const);
    return renderElement(name, members, margin, field, depth);
  }

  function renderAttribute(name: string, value: unknown, field: string): string {
    return ` ${nameOf(name)}="${escape(cellText(value, field), field, escapeAttribute)}"`;
  }

  const renderedRootAttributes = Object.entries(rootAttributes).map(([name, value]) =>
    renderAttribute(name, value, name),
  );
  const rootTag = nameOf(root) + renderedRootAttributes.join('');
  return spooledWriter<Item>(
    {
      extension: 'xml',
      encoding,
      settings: [lineEnd, element, indent],
      renderer(columns) {
        const margin = lineEnd + indent;
        if (!columns.isListed) {
          return (item) => renderValue(element, item, margin, null, 0);
        }
        columns.assertDistinct();
        const membersOf = (item: Item) => columns.list.map(({ heading, get }): Member => [heading, get(item)]);
        return (item) => renderElement(element, membersOf(item), margin, null, 0);
      },
      head: (header) =>
        [`<?xml version="1.0" encoding="${declaredName(encoding.name)}"?>`, `<${rootTag}>`, ...header].join(lineEnd),
      tail: (footer) => joinLines(['', ...footer, `</${nameOf(root)}>`], lineEnd),
    },
    options,
  );
}

/** Escapes the special characters, and refuses a text with a character that XML cannot hold. */
function escape(text: string, field: string | null, escapeSpecials = escapeText): string {
  if (!MAY_NEED_ESCAPING.test(text)) {
    return text;
  }
  const forbidden = FORBIDDEN.exec(text);
  if (forbidden) {
    throw invalidValue(field, `${describeCharacter(forbidden[0])} cannot be written in XML`);
  }
  return escapeSpecials(text);
}

/**
 * Makes the function that turns any text into an XML name. Characters that a name cannot hold are spelled as in
 * SQL/XML, such as `first_x0020_name`, so that different names stay different.
 */
function createNameEncoder(rootAttributes: object): (name: string) => string {
  const cache = new Map<string, string>();
  const hex = (character: string) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return (name) => {
    let encodedName = cache.get(name);
    if (encodedName !== undefined) {
      return encodedName;
    }
    const prefix = /^([^:]+):./.exec(name)?.[1] ?? '';
    const isDeclared = prefix === 'xml' || prefix === 'xmlns' || `xmlns:${prefix}` in rootAttributes;
    const start = isDeclared ? prefix.length + 1 : 0;
    encodedName = name.slice(0, start) + (name.slice(start).replace(NOT_IN_A_NAME, hex) || '_x0000_');
    if (cache.size < MAX_CACHED_NAMES) {
      cache.set(name, encodedName);
    }
    return encodedName;
  };
}

/** The name of an encoding for the XML declaration. Parsers know fewer spellings than the option accepts. */
function declaredName(encoding: string): string {
  return encoding
    .replace(/^utf-?(16|32).*/i, 'UTF-$1')
    .replace(/^(?:cp|win|windows)?-?(125\d)$/i, 'windows-$1')
    .replace(/^latin-?1$/i, 'ISO-8859-1')
    .replace(/^(?:sjis|shift-?jis)$/i, 'Shift_JIS');
}
