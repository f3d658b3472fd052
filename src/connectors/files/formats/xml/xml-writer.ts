import { FatalError } from '../../../../core/errors.js';
import type { ItemWriter } from '../../../../core/writer.js';
import { columnsOf } from '../../../../schema/column-order.js';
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
}

type Member = readonly [name: string, value: unknown];

const FORBIDDEN = /[^\t\n\r -\ufffd]/;
const NEEDS_CARE = /[&<>"]|[^ -\ufffd]/;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** Letters that every edition of XML 1.0 allows in a name: Latin, Greek, Cyrillic, Hebrew, Arabic and East Asian. */
const LETTERS =
  'A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u0131\u0134-\u013e\u0141-\u0148\u014a-\u017e\u038e-\u03a1\u03a3-\u03ce' +
  '\u0401-\u040c\u040e-\u044f\u0451-\u045c\u05d0-\u05ea\u0621-\u063a\u0641-\u064a\u3041-\u3094\u30a1-\u30fa' +
  '\u4e00-\u9fa5\uac00-\ud7a3';
const NOT_IN_A_NAME = new RegExp(`^[^${LETTERS}]|[^${LETTERS}\\d.\u30fc-]|_(?=x[\\dA-Fa-f]{4})`, 'g');
const MAX_CACHED_NAMES = 10_000;

/**
 * Writes one element for each item, and one child for each property. A property named `@id` becomes an attribute and
 * `#text` the text. An array repeats its element, and null is left out.
 */
export function xmlWriter<Item>(options: XmlWriterOptions<Item> = {}): ItemWriter<Item> {
  const { root = 'items', element = 'item', rootAttributes = {}, indent = '  ' } = options;
  if (!/^[ \t]*$/.test(indent)) throw new FatalError('indent must be spaces or tabs.');
  const lineEnd = lineEndOf(options);
  const encoding = outputEncoding(options);
  const nameOf = xmlNames(rootAttributes);

  /** `margin` is empty next to text, where white space would become part of it. */
  function node(name: string, members: readonly Member[], margin: string, field: string | null, depth: number): string {
    const text = members.find(([key]) => key === '#text')?.[1];
    const hasText = text !== undefined && text !== null;
    const inner = hasText || !margin ? '' : margin + indent;
    let [attributes, children] = ['', ''];
    for (const [key, value] of members) {
      if (value === null || value === undefined || key === '#text') continue;
      if (key.startsWith('@')) attributes += attribute(key.slice(1), value, field ?? key);
      else children += child(key, value, inner, field ?? key, depth + 1);
    }
    const content = hasText ? escape(cellText(text, field), field) + children : children && children + margin;
    return `${margin}<${nameOf(name)}${attributes}>${content}</${nameOf(name)}>`;
  }

  function child(name: string, value: unknown, margin: string, field: string | null, depth: number): string {
    checkDepth(depth, field);
    const plain = plainValue(value, field);
    if (Array.isArray(plain) && depth > 0) {
      // An entry keeps its place: null is an empty element, and a list within the list is wrapped.
      const entryOf = (entry: unknown) => (Array.isArray(entry) ? { [element]: entry } : (entry ?? ''));
      return plain.map((entry) => child(name, entryOf(entry), margin, field, depth + 1)).join('');
    }
    if (typeof plain !== 'object' || plain === null) {
      const tag = nameOf(name);
      return `${margin}<${tag}>${escape(cellText(plain, field), field)}</${tag}>`;
    }
    const members = Array.isArray(plain)
      ? [[element, plain] as const]
      : columnsOf(plain).map((key) => [key, (plain as Record<string, unknown>)[key]] as const);
    return node(name, members, margin, field, depth);
  }

  function attribute(name: string, value: unknown, field: string): string {
    return ` ${nameOf(name)}="${escape(cellText(value, field), field, /[&<>"\t\n\r]/g)}"`;
  }

  const rootTag = Object.entries(rootAttributes).reduce(
    (tag, [name, value]) => tag + attribute(name, value, name),
    nameOf(root),
  );
  return spooledWriter<Item>(
    {
      extension: 'xml',
      encoding,
      settings: [lineEnd, element, indent],
      renderer(columns) {
        const margin = lineEnd + indent;
        if (!columns.isListed) return (item) => child(element, item, margin, null, 0);
        columns.assertDistinct();
        const membersOf = (item: Item) => columns.list.map(({ heading, get }): Member => [heading, get(item)]);
        return (item) => node(element, membersOf(item), margin, null, 0);
      },
      head: (header) =>
        [`<?xml version="1.0" encoding="${declaredName(encoding.name)}"?>`, `<${rootTag}>`, ...header].join(lineEnd),
      tail: (footer) => joinLines(['', ...footer, `</${nameOf(root)}>`], lineEnd),
    },
    options,
  );
}

function escape(text: string, field: string | null, special = /[&<>\r]/g): string {
  if (!NEEDS_CARE.test(text)) return text;
  const forbidden = FORBIDDEN.exec(text);
  if (forbidden) throw invalidValue(field, `${describeCharacter(forbidden[0])} cannot be written in XML`);
  return text.replace(special, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

/** Spells what a name cannot hold as SQL/XML does, so that different names stay different: `first_x0020_name`. */
function xmlNames(rootAttributes: object): (name: string) => string {
  const cache = new Map<string, string>();
  const hex = (character: string) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return (name) => {
    let spelt = cache.get(name);
    if (spelt !== undefined) return spelt;
    const prefix = /^([^:]+):./.exec(name)?.[1] ?? '';
    const isDeclared = prefix === 'xml' || prefix === 'xmlns' || `xmlns:${prefix}` in rootAttributes;
    const start = isDeclared ? prefix.length + 1 : 0;
    spelt = name.slice(0, start) + (name.slice(start).replace(NOT_IN_A_NAME, hex) || '_x0000_');
    if (cache.size < MAX_CACHED_NAMES) cache.set(name, spelt);
    return spelt;
  };
}

/** Parsers know fewer spellings of an encoding than the option does. */
function declaredName(encoding: string): string {
  return encoding
    .replace(/^utf-?(16|32).*/i, 'UTF-$1')
    .replace(/^(?:cp|win|windows)?-?(125\d)$/i, 'windows-$1')
    .replace(/^latin-?1$/i, 'ISO-8859-1')
    .replace(/^(?:sjis|shift-?jis)$/i, 'Shift_JIS');
}
