import { FatalError } from '../../../../core/errors.js';
import { readerSchemaOf, withSchemaDefaults } from '../../../../schema/row-schema-of.js';
import { NEW_ACCOUNT, type AccountState } from '../../table/line-account.js';
import type { InputFile } from '../../text/input-file.js';
import type { TextPosition } from '../../text/text-cursor.js';
import { openText } from '../../text/text-file.js';
import { findLayout } from './csv-layout.js';
import type { CsvReaderOptions, CsvRange } from './csv-options.js';
import { CsvRecords } from './csv-records.js';
import { accountFor } from './open-table.js';

/**
 * Splits a CSV file into `count` ranges of about the same size, or fewer if it has few records. Give each to
 * `csvReader` as `range`, with the same options. Only a pass over the whole file can tell a line break inside quotes
 * from the end of a record, so that is what this makes.
 */
export async function csvRanges(file: InputFile, count: number, options: CsvReaderOptions = {}): Promise<CsvRange[]> {
  if (!Number.isInteger(count) || count < 1) {
    throw new FatalError(`A file cannot be split into ${count} ranges.`);
  }
  // Warnings are ignored here, because each range's reader makes the same guesses and reports them to its run.
  const ignore = () => {};
  const text = await openText(file, options, undefined, ignore);
  const schema = readerSchemaOf(options);
  const readerOptions = withSchemaDefaults(options, schema);
  const layout = await findLayout(text, schema, readerOptions, ignore);
  const account = accountFor(text.name, layout, readerOptions, schema, ignore, NEW_ACCOUNT);
  const records = await CsvRecords.open(text, layout, readerOptions, layout.start);
  const { cursor } = records;
  const starts: (TextPosition & { account?: AccountState })[] = [{ ...layout.start, account: NEW_ACCOUNT }];
  try {
    let boundary;
    let nextLine = cursor.line;
    while (await records.more()) {
      for (let cells = records.next(); cells; cells = records.next()) {
        account.check(cells, records.line, records.line - nextLine);
        nextLine = cursor.line;
        // A boundary counts once a record follows it, so that no range is empty.
        if (boundary) {
          starts.push(boundary);
        }
        const isRangeFull = starts.length < count && cursor.progress() >= starts.length / count;
        boundary = isRangeFull ? { ...cursor.position(), account: account.state() } : undefined;
      }
    }
  } finally {
    await cursor.close();
  }
  const { size, sha256 } = text.file;
  return starts.map((start, index) => ({
    size,
    sha256,
    ...start,
    endLine: starts[index + 1]?.line ?? Math.max(cursor.line, records.line + 1),
    isLast: index === starts.length - 1,
  }));
}
