import { join } from 'node:path';
import { atMost, count, inTurn, seconds } from '../measure.js';
import { startChunkwise } from '../peers/chunkwise.js';
import { sqliteImport, versionOf } from '../peers/loaders.js';
import { run } from '../processes.js';
import { verifySqlite } from '../verify.js';

export const databaseOf = (chunkwise) => join(chunkwise.dataDir, 'chunkwise.db');

/** Also shrinks the file, so that each load has to grow it. */
export const emptySqlite = (database) =>
  run('sqlite3', [
    '-bail',
    database,
    '.timeout 10000',
    'DELETE FROM employee; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)',
  ]);

export async function sqliteWork({ rows, runs, folder, employees, versions }) {
  const [file, finished] = [employees({ rows }), employees({ rows, finished: true })];
  const chunkwise = await startChunkwise(folder);
  const database = databaseOf(chunkwise);
  versions.sqlite3 = await versionOf('sqlite3');

  const loading = (load) => async () => {
    await emptySqlite(database);
    const figures = await load();
    verifySqlite(database, file.contents);
    return figures;
  };
  await chunkwise.import(employees({ rows: Math.ceil(rows / 5) }));
  const { ours, shell } = await inTurn(runs, {
    ours: loading(() => chunkwise.import(file)),
    shell: loading(() => sqliteImport(database, finished.path)),
  });
  await chunkwise.stop();

  return [
    {
      work: `${count(rows)} into SQLite`,
      ours: seconds(ours.time),
      against: `\`sqlite3\` \`.import\`: ${seconds(shell.time)}`,
      ...atMost(ours.time / shell.time, 2, 'the time'),
    },
  ];
}
