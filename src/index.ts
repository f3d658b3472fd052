export { ConstraintError, FatalError, InvalidRecordError, RecordError, TransientError } from './core/errors.js';
export type { FieldError } from './core/errors.js';
export type { Json } from './core/json.js';
export { BadRecord } from './core/reader.js';
export type { ItemReader, Origin, ReadBatch, ReadBudget, ReaderSource } from './core/reader.js';
export type { JobRun, OutputFiles, StepRun, StoredFile, Totals, Transaction } from './core/run.js';
export type { ItemPosition, ItemWriter, Refusal, WriteContext, WriterTarget } from './core/writer.js';
