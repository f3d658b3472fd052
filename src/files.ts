export type { CsvRange, CsvReaderOptions } from './connectors/files/formats/csv/csv-options.js';
export { CsvParameters } from './connectors/files/formats/csv/csv-parameters.js';
export { csvRanges } from './connectors/files/formats/csv/csv-ranges.js';
export { csvReader } from './connectors/files/formats/csv/csv-reader.js';
export { csvWriter, type CsvWriterOptions } from './connectors/files/formats/csv/csv-writer.js';
export { fileColumns } from './connectors/files/read/file-columns.js';
export { inferColumns } from './connectors/files/read/infer-columns.js';
export {
  FILE_FORMATS,
  type FileFormat,
  type FileReaderOptions,
  type FileWriterOptions,
} from './connectors/files/formats/format-table.js';
export { FileParameters } from './connectors/files/read/file-parameters.js';
export { fileReader } from './connectors/files/read/file-reader.js';
export { multiFileReader } from './connectors/files/read/multi-file-reader.js';
export {
  fixedWidthReader,
  type FixedWidthReaderOptions,
} from './connectors/files/formats/fixed-width/fixed-width-reader.js';
export {
  fixedWidthLine,
  type FixedWidthLineOptions,
  type FixedWidthOutputColumn,
  fixedWidthWriter,
  type FixedWidthWriterOptions,
} from './connectors/files/formats/fixed-width/fixed-width-writer.js';
export { JsonNumber } from './connectors/files/formats/json/json-number.js';
export {
  jsonLinesReader,
  type JsonLinesReaderOptions,
  jsonReader,
  type JsonReaderOptions,
} from './connectors/files/formats/json/json-reader.js';
export { jsonLinesWriter, jsonWriter, type JsonWriterOptions } from './connectors/files/formats/json/json-writer.js';
export {
  lineReader,
  type PatternLineReaderOptions,
  type PlainLineReaderOptions,
} from './connectors/files/formats/lines/line-reader.js';
export type { LineType, RecordTypesReaderOptions, TypedLine } from './connectors/files/formats/lines/line-types.js';
export { lineWriter, type LineWriterOptions } from './connectors/files/formats/lines/line-writer.js';
export {
  multiLineReader,
  type MultiLineReaderOptions,
  type MultiLineRecord,
} from './connectors/files/formats/lines/multi-line-reader.js';
export { recordTypesReader } from './connectors/files/formats/lines/record-types-reader.js';
export type { ColumnSource, OutputColumn } from './connectors/files/write/columns.js';
export {
  archiveFiles,
  type ArchiveFilesOptions,
  deleteFiles,
  type FileSelection,
  moveFiles,
  type MoveFilesOptions,
} from './connectors/files/tasklets/file-tasklets.js';
export { fileWriter } from './connectors/files/write/file-writer.js';
export type { FileSummary, FileText } from './connectors/files/write/output-format.js';
export type { InputFile } from './connectors/files/text/input-file.js';
export type { XlsxReaderOptions } from './connectors/files/formats/xlsx/xlsx-options.js';
export { xlsxReader } from './connectors/files/formats/xlsx/xlsx-reader.js';
export { xlsxWriter, type XlsxWriterOptions } from './connectors/files/formats/xlsx/xlsx-writer.js';
export { xmlReader, type XmlReaderOptions } from './connectors/files/formats/xml/xml-reader.js';
export type { XmlElement, XmlValue } from './connectors/files/formats/xml/xml-record.js';
export { xmlWriter, type XmlWriterOptions } from './connectors/files/formats/xml/xml-writer.js';
export { columnsOf } from './schema/records/column-order.js';
export type { ColumnMap, RowClass, RowType } from './schema/row-options.js';
