import { FatalError } from '../../../../core/errors.js';
import type { ItemReader } from '../../../../core/reader.js';
import type { StoredFile } from '../../../../core/run.js';
import type { Field } from '../../../../schema/row-schema.js';
import type { RowOptions } from '../../../../schema/row-options.js';
import { documentReader } from '../../read/document-reader.js';
import { maxValuesOf } from '../../read/scan-limits.js';
import { detectSingleRecord } from '../../read/single-record.js';
import type { RecordOptions } from '../../read/scanning-reader.js';
import { decodeAsciiOnly, readFirstBytes } from '../../read/text-head.js';
import { normalizeEncodingName } from '../../text/decoder.js';
import type { InputFile } from '../../text/input-file.js';
import { XmlGuesses } from './xml-guesses.js';
import { XmlRecordParser, type XmlElement } from './xml-record.js';
import { XmlScanner, type XmlState } from './xml-scanner.js';

const ENCODING_DECLARATION = /^\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,50})["']/;

/** Options of `xmlReader`. */
export interface XmlReaderOptions<Row extends object = object> extends RecordOptions, RowOptions<Row> {
  /** The name of the records' element, at any depth and under any prefix. By default: each child of the root. */
  readonly recordElement?: string;
  /** Elements that are arrays also where they occur only once. */
  readonly lists?: readonly string[];
}

/**
 * Reads the records of an XML document as objects: children under their names, repeated ones as arrays, attributes as
 * `@name`, and text beside either as `#text`, which keeps the tags of the children. It expands no declared entity and fetches nothing.
 *
 * @example
 * ```ts
 * import { job } from 'chunkwise';
 * import { xmlReader } from 'chunkwise/files';
 * import { tableWriter } from 'chunkwise/sql';
 *
 * job('import-products', { files: { file: 'one' } }).step('load', (step) =>
 *   step
 *     .read(({ files }) => xmlReader(files.file, { recordElement: 'product' }))
 *     .write(() => tableWriter('product')),
 * );
 * ```
 */
export function xmlReader<Row extends object = XmlElement>(
  file: InputFile,
  options: XmlReaderOptions<Row> = {},
): ItemReader<Row> {
  const { recordElement, lists } = options;
  return documentReader<Row, XmlState>(file, options, {
    declaredEncoding,
    valueFor,
    selector: ['recordElement', recordElement ?? ''],
    scanner(context, saved) {
      const guesses = new XmlGuesses(context);
      const parser = new XmlRecordParser(new Set(lists), maxValuesOf(context), (name) =>
        guesses.warnOfMixedContent(name),
      );
      const scanner = new XmlScanner(context, saved, recordElement, parser);
      if (recordElement !== undefined) {
        return scanner;
      }
      scanner.onRecord = (record, name, previousName) => guesses.checkChildOfRoot(record, name, previousName);
      if (saved?.found) {
        return scanner;
      }
      return detectSingleRecord(
        scanner,
        () => context.cursor.ended,
        ({ kind, path }) => guesses.warnOfSingleRecord(kind === 'keyed' ? undefined : path.at(-1)),
      );
    },
  });
}

/**
 * Adjusts an element's value to its field. For an array, a single child is a list of one. For a plain value, a child
 * with attributes, such as `<price currency="EUR">`, gives its text.
 */
function valueFor({ kind }: Field, key: string, value: unknown): unknown {
  if (kind === 'array') {
    return Array.isArray(value) || key.startsWith('@') || !value ? value : [value];
  }
  return kind === 'other' ? value : ((value as XmlElement | null)?.['#text'] ?? value);
}

/**
 * The encoding in the XML declaration, if it is a code page. A declaration of Unicode is ignored: Unicode is detected
 * reliably from the bytes, and is often declared by programs that then save in another encoding.
 */
async function declaredEncoding(file: StoredFile, warn: (message: string) => void): Promise<string | undefined> {
  const start = decodeAsciiOnly(await readFirstBytes(file));
  const name = ENCODING_DECLARATION.exec(start)?.[1];
  if (name === undefined || /^(utf|ucs|unicode|iso-10646|(us-)?ascii)/i.test(name)) {
    return undefined;
  }
  if (!normalizeEncodingName(name)) {
    throw new FatalError(`${file.name} declares the unknown encoding "${name}". Set encoding.`);
  }
  warn(`${file.name}: read as ${name}, as it declares. Set encoding if that is wrong`);
  // Windows programs declare Latin-1 and write its superset, in which € and curly quotes take the place of controls.
  return /^(iso-?8859-1|latin-?1)$/i.test(name) ? 'windows-1252' : name;
}
