import type { Client } from 'pg';
import type { DataSource, QueryRunner } from 'typeorm';
import type { DialectTransaction } from '../../dialect-transaction.js';
import { PendingStatements } from './pending-statements.js';
import { HAS_TAG, lockKeysOf, openTags } from './tag.js';
import { PostgresWriter } from './write.js';

/** A transaction on PostgreSQL. It carries its tag for as long as it is open. */
export class PostgresTransaction implements DialectTransaction {
  readonly writer: PostgresWriter;
  private readonly pending: PendingStatements;
  private taggedClient: Client | undefined;

  constructor(private readonly runner: QueryRunner) {
    this.pending = new PendingStatements(runner);
    this.writer = new PostgresWriter(this.pending);
  }

  async begin(tag: string | undefined): Promise<void> {
    await this.runner.startTransaction();
    if (!tag) {
      return;
    }
    const client = await this.pending.client();
    openTags.set(client, tag);
    this.taggedClient = client;
    await this.pending.add(`SET LOCAL application_name = ${client.escapeLiteral(tag)}`);
    await this.pending.add(`SELECT pg_advisory_xact_lock_shared(${lockKeysOf(tag).join(', ')})`);
  }

  setSavepoint(name: string): Promise<void> {
    return this.pending.add(`SAVEPOINT ${name}`);
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.pending.add(`RELEASE SAVEPOINT ${name}`);
  }

  rollBackToSavepoint(name: string): Promise<void> {
    return this.pending.addRollback(`ROLLBACK TO SAVEPOINT ${name}; RELEASE SAVEPOINT ${name}`);
  }

  shareConnection(): Promise<void> {
    return this.pending.stopDeferring();
  }

  async discardConnection(): Promise<void> {
    const client = (await this.runner.connect()) as Client;
    client.end().catch(() => {});
  }

  cleanUp(): Promise<void> {
    // The server may not have heard of the end of a lost connection, and its transaction is then found by the tag.
    if (this.taggedClient && !this.taggedClient.connection.stream.destroyed) {
      openTags.delete(this.taggedClient);
    }
    return Promise.resolve();
  }
}

/** Ends the connections whose open transactions carry the tag. */
export async function evict(dataSource: DataSource, tag: string): Promise<void> {
  const sql = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${HAS_TAG}`;
  await dataSource.query(sql, [tag, ...lockKeysOf(tag)]);
}
