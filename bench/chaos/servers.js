import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';

const run = promisify(execFile);
const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export async function until(what, ask, seconds = 120) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(25)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

let lastPort = 10_000 + (process.pid % 200) * 100;

/** Below the ports that the system hands out, where no outgoing connection can take it while its server is down. */
export async function freePort() {
  const port = ++lastPort;
  const server = createServer().listen(port, '127.0.0.1');
  try {
    await once(server, 'listening');
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort();
    throw error;
  }
  await once(server.close(), 'close');
  return port;
}

/** A process that can be ended and started again. */
export function service(command, args, options = {}) {
  const self = {
    start() {
      const child = (self.child = spawn(command, args, { stdio: 'ignore', ...options }));
      self.exited = new Promise((resolve) => child.on('exit', (code, signal) => resolve(code ?? signal)));
      return once(child, 'spawn');
    },
    end: (signal = 'SIGKILL') => (self.child?.pid ? (self.child.kill(signal), self.exited) : undefined),
  };
  return self;
}

/** A server of this run's own, below `folder`. */
export async function startPostgres(folder, onEnd, name = 'postgres') {
  const version = existsSync(DEBIAN_POSTGRES) && readdirSync(DEBIAN_POSTGRES).sort((a, b) => b - a)[0];
  const program = (name) => (version ? join(DEBIAN_POSTGRES, version, 'bin', name) : name);
  const [data, port] = [join(folder, name), await freePort()];
  const as = { cwd: data };
  mkdirSync(data);
  // PostgreSQL refuses to run as root.
  if (process.getuid() === 0) {
    for (const id of 'ug') as[`${id}id`] = Number((await run('id', [`-${id}`, 'postgres'])).stdout);
    chownSync(data, as.uid, as.gid);
  }
  await run(program('initdb'), ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '-N'], as);
  const flags = ['-D', data, '-p', port, '-h', '127.0.0.1', '-k', '', '-c', 'max_connections=200'];
  // The log must fit on a small disk.
  const server = service(program('postgres'), [...flags, '-c', 'max_wal_size=48MB', '-c', 'min_wal_size=32MB'], as);
  const url = (user, viaPort = port) => `postgres://${user}@127.0.0.1:${viaPort}/postgres`;
  const pool = new pg.Pool({ connectionString: url('postgres'), max: 2 }).on('error', () => {});
  const query = async (sql, values) => (await pool.query(sql, values)).rows;
  const start = () => server.start().then(() => until('PostgreSQL', () => query('SELECT 1').catch(() => false)));
  onEnd(() => Promise.all([pool.end(), server.end('SIGQUIT')]));
  await start();
  /** A server that could not write its log has ended, or is about to. */
  const revive = () =>
    until('PostgreSQL', async () => {
      if (server.child.exitCode !== null || server.child.signalCode !== null) await server.start();
      return query('CHECKPOINT').catch(() => false);
    });
  return { port, url, query, revive, restart: (signal) => server.end(signal).then(start) };
}

/** It keeps nothing on disk, so a restart empties it too. */
export async function startRedis(folder, onEnd) {
  const port = await freePort();
  const server = service('redis-server', ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', '']);
  const send = (command) => run('redis-cli', ['-h', '127.0.0.1', '-p', port, command]);
  const start = () => server.start().then(() => until('Redis', () => send('ping').catch(() => false)));
  onEnd(() => server.end());
  await start();
  return { url: `redis://127.0.0.1:${port}`, empty: () => send('flushall'), restart: () => server.end().then(start) };
}
