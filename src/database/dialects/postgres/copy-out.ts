import type { PoolClient } from 'pg';
import { EncodedRow, type RowEncoding } from '../../../core/encoded-row.js';
import type { EncodedPage } from '../../reading.js';
import type { Sql } from '../../sql-text.js';
import { prepareValue, submitMessages } from './protocol.js';

/** Rows are gathered in buffers of this size, or in one of their own if they are larger. */
const BUFFER_BYTES = 128 * 1024;

/**
 * Runs a query as `COPY … TO STDOUT`, for which the driver decodes no cell.
 * @param settings Statements that change settings for the query's own transaction.
 * @param maxBytes Once the rows take this much memory, the rest are dropped as they arrive.
 */
export async function copyOut<Item>(
  client: PoolClient,
  sql: Sql,
  settings: readonly string[],
  encoding: RowEncoding<Item>,
  maxBytes: number,
): Promise<EncodedPage<Item>> {
  // COPY takes no parameters. Like one, a literal gets its type from where it stands.
  const query = sql.map((piece) => (typeof piece === 'string' ? piece : toLiteral(client, piece.value))).join('');
  const text = [...settings, `COPY (${query}) TO STDOUT`].join('; ');
  const collector = new CopyCollector(encoding, maxBytes);
  const handleCopyData = ({ chunk }: { chunk: Buffer }) => collector.offer(chunk);
  await submitMessages(client, (connection) => connection.query(text), { text, handleCopyData });
  return { rows: collector.rows, isTruncated: collector.isTruncated };
}

function toLiteral(client: PoolClient, value: unknown): string {
  if (value === null || value === undefined) {
    return 'NULL';
  }
  const prepared = prepareValue(value);
  const text = typeof prepared === 'string' ? prepared : `\\x${prepared.toString('hex')}`;
  return client.escapeLiteral(text);
}

/** Copies rows out of the driver's buffer, which is used again. */
class CopyCollector<Item> {
  readonly rows: EncodedRow<Item>[] = [];
  isTruncated = false;
  private buffer = Buffer.alloc(0);
  private used = 0;
  private totalBytes = 0;

  constructor(
    private readonly encoding: RowEncoding<Item>,
    private readonly maxBytes: number,
  ) {}

  /** The server sends each row, with its line end, in a message of its own. */
  offer(line: Buffer): void {
    if (this.totalBytes > this.maxBytes) {
      this.isTruncated = true;
      return;
    }
    if (this.used + line.length > this.buffer.length) {
      this.buffer = Buffer.allocUnsafe(Math.max(line.length, Math.min(BUFFER_BYTES, 2 * this.totalBytes)));
      this.used = 0;
    }
    const start = this.used;
    this.buffer.set(line, start);
    this.used += line.length;
    this.totalBytes += line.length;
    this.rows.push(new EncodedRow(this.encoding, this.buffer, start, this.used - 1));
  }
}
