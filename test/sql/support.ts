import { DataSource } from 'typeorm';
import { expect } from 'vitest';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { Databases } from '../../src/database/databases.js';
import { standaloneRun } from '../../src/testing/standalone-run.js';
import { tableReader } from '../../src/sql.js';
import { afterFile, temporaryFolder } from '../support/databases.js';

/** A database with a run that finds it, for driving readers and writers without a job. */
export async function connect(url, entities = []) {
  const options = { ...connectionOptions(url), entities, synchronize: true, uuidExtension: 'pgcrypto' };
  const database = await Database.open(new DataSource(options));
  afterFile(() => database.dataSource.destroy());
  const databases = new Databases(database);
  const resolve = () => databases;
  const run = standaloneRun(temporaryFolder(), { resolve });

  async function read(reader, size = 1000) {
    const items = [];
    try {
      await reader.open(undefined, run);
      for (let batch; (batch = (await reader.read(size)).items).length > 0;) items.push(...batch);
    } finally {
      await reader.close();
    }
    return items;
  }

  return {
    ...{ url, database, run, resolve, read },
    rows: (table, options?) => read(tableReader(table, options)),
    /** Runs statements in which double quotes stand for the database's own. */
    async sql(...statements) {
      let result;
      for (const statement of statements) {
        const text = statement.replaceAll('"', database.dialect.syntax.quote('')[0]);
        result = await database.dataSource.query(text);
      }
      return result;
    },
    async write(writer, items) {
      await writer.open(undefined, run);
      await database.transaction((transaction) =>
        writer.write(items, { transaction, position: (record) => ({ record, part: 0 }) }),
      );
    },
  };
}

export const range = (count, from = 1) => Array.from({ length: count }, (_, index) => index + from);

export function completed(execution) {
  expect([execution.status, execution.exitDescription]).toEqual(['COMPLETED', '']);
  return execution;
}

/** The output files of an execution, by name. */
export async function filesOf({ url, all }, { id }, encoding = 'utf8') {
  const files = {};
  for (const { name } of await all(`/executions/${id}/files`)) {
    const response = await fetch(`${url}/executions/${id}/files/${encodeURIComponent(name)}`);
    files[name] = Buffer.from(await response.arrayBuffer()).toString(encoding);
  }
  return files;
}
