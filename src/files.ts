export type { CsvRange, CsvReaderOptions } from './connectors/csv/csv-options.js';
export { CsvParameters } from './connectors/csv/csv-parameters.js';
export { csvRanges } from './connectors/csv/csv-ranges.js';
export { csvReader } from './connectors/csv/csv-reader.js';
export { csvWriter, type CsvWriterOptions } from './connectors/csv/csv-writer.js';
export { fileColumns } from './connectors/files/file-columns.js';
export { FILE_FORMATS, type FileFormat } from './connectors/files/file-format.js';
export { FileParameters } from './connectors/files/file-parameters.js';
export { fileReader, type FileReaderOptions } from './connectors/files/file-reader.js';
export { multiFileReader } from './connectors/files/multi-file-reader.js';
export { fixedWidthReader, type FixedWidthReaderOptions } from './connectors/fixed-width/fixed-width-reader.js';
export {
  fixedWidthLine,
  type FixedWidthLineOptions,
  type FixedWidthOutputColumn,
  fixedWidthWriter,
  type FixedWidthWriterOptions,
} from './connectors/fixed-width/fixed-width-writer.js';
export { JsonNumber } from './connectors/json/json-number.js';
export {
  jsonLinesReader,
  type JsonLinesReaderOptions,
  jsonReader,
  type JsonReaderOptions,
} from './connectors/json/json-reader.js';
export { jsonLinesWriter, jsonWriter, type JsonWriterOptions } from './connectors/json/json-writer.js';
export {
  lineReader,
  type PatternLineReaderOptions,
  type PlainLineReaderOptions,
} from './connectors/lines/line-reader.js';
export type { LineType, RecordTypesReaderOptions, TypedLine } from './connectors/lines/line-types.js';
export { lineWriter, type LineWriterOptions } from './connectors/lines/line-writer.js';
export {
  multiLineReader,
  type MultiLineReaderOptions,
  type MultiLineRecord,
} from './connectors/lines/multi-line-reader.js';
export { recordTypesReader } from './connectors/lines/record-types-reader.js';
export type { ColumnSource, OutputColumn } from './connectors/output/columns.js';
export {
  archiveFiles,
  type ArchiveFilesOptions,
  deleteFiles,
  type FileSelection,
  moveFiles,
  type MoveFilesOptions,
} from './connectors/output/file-tasklets.js';
export { fileWriter, type FileWriterOptions } from './connectors/output/file-writer.js';
export type { FileSummary, FileText } from './connectors/output/output-format.js';
export type { InputFile } from './connectors/text/input-file.js';
export { xlsxReader, type XlsxReaderOptions } from './connectors/xlsx/xlsx-reader.js';
export { xlsxWriter, type XlsxWriterOptions } from './connectors/xlsx/xlsx-writer.js';
export { xmlReader, type XmlReaderOptions } from './connectors/xml/xml-reader.js';
export type { XmlElement, XmlValue } from './connectors/xml/xml-record.js';
export { xmlWriter, type XmlWriterOptions } from './connectors/xml/xml-writer.js';
export { columnsOf } from './schema/column-order.js';
export type { RowClass } from './schema/fields.js';
