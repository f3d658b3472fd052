import { FatalError } from '../../../core/errors.js';
import { type Json, stringifyWithBigInts } from '../../../core/json.js';
import { BadRecord, type ItemReader, toBatch } from '../../../core/reader.js';
import type { StepRun, StoredFile } from '../../../core/run.js';
import { columnsOf } from '../../../schema/records/column-order.js';
import type { RowOptions } from '../../../schema/row-options.js';
import { readerSchemaOf } from '../../../schema/row-schema-of.js';
import { columnTargetsOf } from '../../../schema/rows/column-map.js';
import type { InputFile } from '../text/input-file.js';
import { convertingReader } from './converting-reader.js';
import { describeInput, type InputFindings, SAMPLE_ROWS } from './describe-input.js';
import { documentConversion, type Document, type DocumentSource } from './document-conversion.js';
import { scanningReader, type RecordOptions, type TextFormat } from './scanning-reader.js';

/** Reads a format whose records name their own members, as objects or as instances of `row`. */
export function documentReader<Row extends object, State extends Json>(
  input: InputFile,
  options: RecordOptions & RowOptions<Row>,
  format: TextFormat<Document, State> & Pick<DocumentSource, 'valueFor'>,
): ItemReader<Row> {
  const schema = readerSchemaOf(options);
  const readerOf = (file: StoredFile) =>
    withFirstDocuments(scanningReader(file, options, format), (run, documents) =>
      describeInput(run, file, options, { ...asTable(documents), schema }),
    );
  if (schema) {
    return convertingReader(input, readerOf, (name, warn) =>
      documentConversion(schema, options, { name, warn, valueFor: format.valueFor }),
    );
  }
  if (columnTargetsOf(options.columnMap).size > 0) {
    throw new FatalError('columnMap can rename the keys of JSON and XML only to those of a row or an existing table.');
  }
  return (typeof input === 'string' ? scanningReader(input, options, format) : readerOf(input)) as ItemReader<Row>;
}

/** Shows the first documents to a callback, when the reader starts at the top of its file. */
function withFirstDocuments(
  reader: ItemReader<Document>,
  onFirst: (run: StepRun, documents: Document[]) => void,
): ItemReader<Document> {
  let runToTell: StepRun | undefined;
  return {
    ...reader,
    async open(state, run) {
      runToTell = state === undefined ? run : undefined;
      await reader.open?.(state, run);
    },
    async read(limit, budget) {
      const batch = toBatch(await reader.read(limit, budget));
      if (runToTell) {
        const documents = batch.items.filter((item): item is Document => !(item instanceof BadRecord));
        onFirst(runToTell, documents.slice(0, SAMPLE_ROWS));
        runToTell = documents.length === 0 ? runToTell : undefined;
      }
      return batch;
    },
  };
}

function asTable(documents: readonly Document[]): InputFindings {
  const columns = [...new Set(documents.flatMap((document) => columnsOf(document)))];
  const cellOf = (value: unknown) => (typeof value === 'string' ? value : stringifyWithBigInts(value));
  const firstRecords = documents.map((document) =>
    columns.map((name) => cellOf((Object.hasOwn(document, name) ? document[name] : null) ?? '')),
  );
  return { columns, firstRecords };
}
