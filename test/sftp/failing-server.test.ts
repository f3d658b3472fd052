import { once } from 'node:events';
import { generateKeyPairSync } from 'node:crypto';
import ssh2 from 'ssh2';
import { expect, it, onTestFinished } from 'vitest';
import { withSession } from '../../src/connectors/sftp/session.js';
import { fingerprintOf, SftpTargets } from '../../src/connectors/sftp/targets.js';

const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const key = privateKey.export({ type: 'sec1', format: 'pem' });

/** A server whose first session meets `fail` at its first request, and whose later ones work. */
async function targetThat(fail) {
  let sessions = 0;
  const server = new ssh2.Server({ hostKeys: [key] }, (client) => {
    client.on('error', () => {}).on('authentication', (login) => login.accept());
    client.on('session', (accept) =>
      accept().on('sftp', (open) => {
        const sftp = open();
        sftp.on('REALPATH', (id) => (sessions++ === 0 ? fail(sftp) : sftp.name(id, [{ filename: '/in' }])));
      }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const hostKey = fingerprintOf(ssh2.utils.parseKey(key).getPublicSSH());
  const bank = { host: '127.0.0.1', port: server.address().port, username: 'u', password: 'p', hostKey };
  return new SftpTargets({ bank }).get('bank');
}

it.each([
  ['text in place of a packet', (sftp) => sftp._protocol.channelData(sftp.outgoing.id, Buffer.from('Disk quota low'))],
  ['an SFTP session that ends on a live connection', (sftp) => sftp.end()],
])('tries again after %s', async (_, fail) => {
  const [target, { signal }] = [await targetThat(fail), new AbortController()];
  expect(await withSession(target, { retryDelaySeconds: 0 }, signal, ({ client }) => client.cwd())).toBe('/in');
});
