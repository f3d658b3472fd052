import { beforeAll } from 'vitest';
import { completed, connect } from '../sql/support.js';
import { startApp } from './app.js';
import { query } from './databases.js';

export const lines = (...texts) => `${texts.join('\n')}\n`;

/** Starts the server on a new database before a suite's tests, and gives the means to run the table jobs on it. */
export function useTableJobs({ kind, create }, settingsOf: (url) => object | Promise<object> = () => ({})) {
  let app, db;
  beforeAll(async () => {
    const url = await create();
    if (kind === 'mysql') await query(url, 'ALTER DATABASE CHARACTER SET utf8mb4');
    app = await startApp({ DATABASE_URL: url, ...(await settingsOf(url)) });
    db = await connect(url);
  });
  const tryImport = (content, parameters, name = 'input.csv') =>
    app.launch('import-table', content, parameters, { name });
  return {
    get app() {
      return app;
    },
    get db() {
      return db;
    },
    sql: (...statements) => db.sql(...statements),
    /** The values of each row, in the order of the primary key. */
    values: async (table, options?) => (await db.rows(table, options)).map((row) => Object.values(row)),
    tryImport,
    /** Gives the warnings as one text, and the first error of each reject with its line. */
    async load(content, parameters, name?) {
      const { id, warnings } = completed(await tryImport(content, parameters, name));
      const rejects = await app.all(`/executions/${id}/rejects`);
      return { warnings: warnings.join('\n'), rejects: rejects.map(({ line, errors }) => ({ line, ...errors[0] })) };
    },
    /** Gives the name and the bytes of the first file, and the warnings. */
    async save(parameters, job = 'export-table') {
      const { id, warnings } = completed(await app.launch(job, undefined, parameters));
      const [{ name }] = await app.all(`/executions/${id}/files`);
      const response = await fetch(`${app.url}/executions/${id}/files/${encodeURIComponent(name)}`);
      return { name, warnings, bytes: Buffer.from(await response.arrayBuffer()) };
    },
  };
}
