import type { Error as MongooseError, Model } from 'mongoose';
import { InvalidRecordError, messageOf } from '../../core/errors.js';
import { valueAt, type Bson, type Fields } from './collection.js';

/** MongoDB's limit of 16 MiB, less room for what the driver puts around a statement. */
const MAX_BYTES = 16 * 1024 * 1024 - 1024;

/** Applies a schema's casts, setters, defaults and validators. It validates all paths unless some are given. */
export async function applySchema(model: Model<Fields>, fields: Fields, pathsToValidate?: string[]): Promise<Fields> {
  try {
    const document = new model(fields);
    await document.validate(pathsToValidate);
    (document as { initializeTimestamps?: () => void }).initializeTimestamps?.();
    const asPlainObject = { depopulate: true, getters: false, virtuals: false, transform: false, flattenMaps: true };
    const { versionKey } = model.schema.options;
    const stored: Fields = document.toObject(asPlainObject);
    if (typeof versionKey === 'string') {
      stored[versionKey] ??= 0;
    }
    return stored;
  } catch (cause) {
    const { name } = cause as Error;
    if (name === 'StrictModeError') {
      throw new InvalidRecordError(messageOf(cause), { cause });
    }
    if (name !== 'ValidationError') {
      throw cause;
    }
    const { errors } = cause as MongooseError.ValidationError;
    const problems = Object.entries(errors).map(([field, error]) => ({ field, message: error.message }));
    throw new InvalidRecordError(problems, { cause });
  }
}

/**
 * Throws if the driver could not encode the fields. The driver fails a whole batch for one such document, so each is
 * encoded alone first. The size limit is on the whole statement, so pass the filter and the update, and not only the
 * document.
 */
export function assertStorable(fields: Fields, bson: Bson): void {
  try {
    const size = bson.calculateObjectSize(fields, { ignoreUndefined: true });
    if (size > MAX_BYTES) {
      throw new RangeError(`it takes ${size} bytes, and the limit is 16 MiB less 1 KiB`);
    }
    bson.serialize(fields);
  } catch (cause) {
    throw new InvalidRecordError(`the document cannot be stored: ${messageOf(cause)}`, { cause });
  }
}

/**
 * The filter that finds a document by its key. `$eq` keeps a value that looks like an operator, or is a regular
 * expression, from matching other documents.
 */
export function keyFilter(fields: Fields, key: readonly string[]): Fields {
  return Object.fromEntries(key.map((field) => [field, { $eq: valueAt(fields, field) }]));
}

/** Throws if any field of the key is null or missing. */
export function assertKey(fields: Fields, key: readonly string[]): void {
  const missing = key.filter((field) => (valueAt(fields, field) ?? null) === null);
  if (missing.length === 0) {
    return;
  }
  throw new InvalidRecordError(missing.map((field) => ({ field, message: 'is part of the key, and has no value' })));
}
