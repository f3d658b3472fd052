import { isUtf8 } from 'node:buffer';
import { InvalidRecordError, messageOf, RecordError } from '../../core/errors.js';
import { isSkippable } from '../../core/faults.js';
import { isPlainObject } from '../../core/json.js';
import { BadRecord } from '../../core/reader.js';
import type { StepRun } from '../../core/run.js';
import type { RowOptions } from '../../schema/row-options.js';
import { rowSchemaOf } from '../../schema/row-schema-of.js';
import { parseRecord } from '../files/formats/json/exact-json.js';
import { exactNumberOf } from '../files/formats/json/json-reader.js';
import { documentConversion } from '../files/read/document-conversion.js';
import { DEFAULT_MAX_VALUES } from '../files/read/scan-limits.js';

/** What messages of all brokers have in common. */
export interface ReceivedMessage {
  /** The message's body. A Kafka tombstone has none. */
  readonly value: Buffer | null;
  /** Parses the body as a JSON object. A number that JavaScript would round stays text. */
  json(): Record<string, unknown>;
}

/** How messages become items. */
export interface MessageReaderOptions<Message, Row extends object> extends Pick<
  RowOptions<Row>,
  'row' | 'decimalSeparator' | 'dateFormat' | 'trim'
> {
  /** Makes the record that `row` then validates. By default, `message.json()`. What it throws rejects the message. */
  readonly decode?: (message: Message) => NoInfer<Row> | Record<string, unknown>;
}

/** Makes the function that turns a message into an item, or into a bad record. `source` names the topic or queue. */
export function createDecoder<Message extends ReceivedMessage, Row extends object>(
  options: MessageReaderOptions<Message, Row>,
  source: string,
  run: StepRun,
): (fields: Omit<Message, 'json'>) => Row | BadRecord {
  const { decode = (message) => message.json() } = options;
  const schema = rowSchemaOf(options.row);
  const conversion = schema && documentConversion(schema, options, { name: source, warn: (text) => run.warn(text) });
  const exactNumber = exactNumberOf(options);

  const parseJson = (value: Buffer | null) => {
    if (value === null) {
      throw new InvalidRecordError('has no value');
    }
    if (!isUtf8(value)) {
      throw new InvalidRecordError('is not UTF-8 text. Set decode to read another format');
    }
    const record = parseRecord(value.toString().replace(/^\uFEFF/, ''), exactNumber, DEFAULT_MAX_VALUES);
    if (record instanceof InvalidRecordError) {
      throw record;
    }
    return record;
  };

  return (fields) => {
    let record: object;
    try {
      record = decode({ ...fields, json: () => parseJson(fields.value) } as Message);
    } catch (error) {
      return new BadRecord(asRecordError(error));
    }
    if (typeof record !== 'object' || record === null || ('then' in record && typeof record.then === 'function')) {
      throw new TypeError(`${source}: decode must return an object, and cannot be async.`);
    }
    if (!conversion) {
      return record as Row;
    }
    return conversion.convert(isPlainObject(record) ? record : { ...record });
  };
}

/** A parser of another format has its own errors for bad bytes. Faults and bugs are thrown on. */
function asRecordError(error: unknown): RecordError {
  if (error instanceof RecordError) {
    return error;
  }
  if (!isSkippable(error, [SyntaxError, RangeError])) {
    throw error;
  }
  return new InvalidRecordError(`cannot be read: ${messageOf(error)}`, { cause: error });
}

/** The text under which a rejected message is kept. It may be the only copy, so no byte is replaced. */
export function rawTextOf(value: Buffer | null): string {
  if (value === null) {
    return '';
  }
  return isUtf8(value) && !value.includes(0) ? value.toString() : `base64:${value.toString('base64')}`;
}
