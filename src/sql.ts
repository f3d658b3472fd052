export type { EntityClass } from './connectors/sql/entity-model.js';
export { entityItems, type EntityItemsOptions } from './connectors/sql/read/entity-items.js';
export { entityReader, type EntityReaderOptions } from './connectors/sql/read/entity-reader.js';
export { dayRange, distinctDays, type KeyRangeOptions, keyRanges } from './connectors/sql/read/key-ranges.js';
export type { KeyValue } from './connectors/sql/read/key-values.js';
export type { KeyRange, SortKey } from './connectors/sql/read/selection.js';
export {
  queryReader,
  type QueryReaderOptions,
  tableReader,
  type TableReaderOptions,
} from './connectors/sql/read/table-reader.js';
export { rowClassOf } from './connectors/sql/row-class.js';
export { sqlTasklet, type SqlTaskletOptions } from './connectors/sql/sql-tasklet.js';
export {
  createTable,
  createTextTable,
  describeTable,
  hasTable,
  type TableDescription,
} from './connectors/sql/tables.js';
export { entityUndo, type EntityUndoOptions } from './connectors/sql/undo/entity-undo.js';
export { recordedUndo, type RecordedUndoOptions } from './connectors/sql/undo/recorded-undo.js';
export { entityWriter } from './connectors/sql/write/entity-writer.js';
export { statementWriter, type StatementWriterOptions } from './connectors/sql/write/statement-writer.js';
export { tableWriter, type TableWriterOptions } from './connectors/sql/write/table-writer.js';
export type { ColumnKind, NewColumn, TableColumn } from './database/table.js';
export { textColumn } from './database/migrate.js';
