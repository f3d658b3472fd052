import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startPostgres } from '../../bench/chaos/servers.js';
import { afterFile, temporaryFolder } from './cleanups.js';

/** Makes a self-signed certificate for `localhost`, and returns its path and that of its key. */
export function selfSignedCertificate(folder: string, name: string) {
  const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', key];
  execFileSync('openssl', ['req', '-x509', '-days', '2', ...subject, ...newKey, '-out', cert], { stdio: 'ignore' });
  return { cert, key };
}

/** A PostgreSQL of the test file's own, with TLS under a self-signed certificate. */
export async function startTlsPostgres() {
  const folder = temporaryFolder();
  chmodSync(folder, 0o755);
  const server = await startPostgres(folder, afterFile);
  const { cert, key } = selfSignedCertificate(folder, 'server');
  const { uid, gid } = statSync(join(folder, 'postgres'));
  chownSync(key, uid, gid);
  chmodSync(key, 0o600);
  await server.query(`CREATE USER secure PASSWORD 'hunter2'`);
  await server.query(`COPY (VALUES ('hostssl all secure all scram-sha-256'), ('host all postgres all trust'))
    TO '${join(folder, 'postgres', 'pg_hba.conf')}'`);
  for (const setting of [`ssl_cert_file = '${cert}'`, `ssl_key_file = '${key}'`, 'ssl = on']) {
    await server.query(`ALTER SYSTEM SET ${setting}`);
  }
  await server.restart('SIGINT');
  return { port: new URL(server.url('postgres')).port, cert, folder };
}
