import { mkdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort } from './chaos/servers.js';
import { run, start } from './processes.js';

/** Sized as for a server that takes bulk loads. Durability is left as it comes: every commit is synced. */
const SETTINGS = ['--innodb-buffer-pool-size=512M', '--innodb-log-file-size=512M'];

/** A MariaDB server on loopback that nothing else uses, with one empty database. */
export async function startMariadb(folder) {
  const data = join(folder, 'mariadb');
  mkdirSync(data);
  const common = ['--no-defaults', `--user=${userInfo().username}`, `--datadir=${data}`];
  await run('mariadb-install-db', [...common, '--auth-root-authentication-method=normal', '--skip-test-db']);
  const port = await freePort();
  const address = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${join(data, 'socket')}`];
  const server = start('mariadbd', [...common, ...address, ...SETTINGS]);
  await server.expect(/ready for connections/);
  const client = ['--no-defaults', '--host=127.0.0.1', `--port=${port}`, '--user=root', '--skip-column-names'];
  await run('mariadb', [...client, '--execute=CREATE DATABASE bench CHARACTER SET utf8mb4']);
  /** Runs SQL through the command-line client, and returns what it printed. */
  const query = (sql) => run('mariadb', [...client, '--local-infile', `--execute=${sql}`, 'bench']);
  const version = (await query('SELECT version()')).split('-')[0];
  return { url: `mysql://root@127.0.0.1:${port}/bench`, version, query, stop: server.stop };
}
