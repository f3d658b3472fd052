import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A target with a new folder. The server runs on this machine, and the URL's path holds its keys. */
export function newSftpTarget(serverUrl: string, parent: string) {
  const { hostname, port, username, pathname } = new URL(serverUrl);
  return {
    host: hostname,
    port: Number(port),
    username,
    privateKeyFile: join(pathname, 'user_key'),
    hostKey: readFileSync(join(pathname, 'host_key.pub'), 'utf8'),
    directory: mkdtempSync(join(parent, 'target-')),
  };
}

export function filesAt({ directory }) {
  return Object.fromEntries(readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), 'utf8')]));
}
