import type { Client } from 'pg';
import type { DataSource, QueryRunner } from 'typeorm';
import type { DialectTransaction } from '../../dialect-transaction.js';
import { PendingStatements } from './pending-statements.js';
import { PostgresWriter } from './write.js';

/** A transaction on PostgreSQL. Its tag is the connection's `application_name` for as long as it is open. */
export class PostgresTransaction implements DialectTransaction {
  readonly writer: PostgresWriter;
  private readonly pending: PendingStatements;

  constructor(private readonly runner: QueryRunner) {
    this.pending = new PendingStatements(runner);
    this.writer = new PostgresWriter(this.pending);
  }

  async begin(tag: string | undefined): Promise<void> {
    let setting: string | undefined;
    if (tag) {
      const client = await this.pending.client();
      setting = `SET LOCAL application_name = ${client.escapeLiteral(tag)}`;
    }
    await this.pending.startTransaction(setting);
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
    return Promise.resolve();
  }
}

/** Ends the connections whose open transactions carry the tag. */
export async function evict(dataSource: DataSource, tag: string): Promise<void> {
  await dataSource.query('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1', [tag]);
}
