import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { describeWith } from '../support/servers.js';

const CHAOS = fileURLToPath(new URL('../../bench/chaos/chaos.js', import.meta.url));
const MINUTES_5 = 300_000;

async function runChaos(flags) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [CHAOS, ...flags], {
    timeout: MINUTES_5,
  }).catch((error) => error);
  expect(stdout, stderr).toContain('"problems":[]');
  return JSON.parse(stdout);
}

// The run starts servers of its own. The settings only tell that their programs are installed.
describeWith('TEST_POSTGRES_URL', 'the short fault run', () => {
  it('loses and doubles nothing with the queue in PostgreSQL', { timeout: 2 * MINUTES_5 }, async () => {
    const flags = ['--queue', 'postgres', '--faults', '12', '--uploads', '20'];
    const { faults, leftOut, launches, takeoversInLeases } = await runChaos(flags);
    if (leftOut.length > 0) process.stderr.write(`The fault run had to leave out: ${leftOut}.\n`);
    expect([...Object.keys(faults), ...leftOut]).toHaveLength(12);
    expect(Math.min(launches, takeoversInLeases.count)).toBeGreaterThanOrEqual(3);
  });
  describeWith('TEST_MINIO', 'with files in a bucket', () => {
    it(
      'loses and doubles nothing when a worker loses its disk and the store goes away',
      async () => {
        const kinds = ['kill-worker', 'kill-store'];
        const flags = [
          '--storage',
          's3',
          '--queue',
          'postgres',
          '--kinds',
          ...kinds,
          '--faults',
          '2',
          '--uploads',
          '0',
        ];
        expect(Object.keys((await runChaos(flags)).faults).sort()).toEqual(kinds.sort());
      },
      2 * MINUTES_5,
    );
  });
  describeWith('TEST_REDIS_URL', 'with the queue in Redis', () => {
    it('loses and doubles nothing at the faults that reach the queue', { timeout: 2 * MINUTES_5 }, async () => {
      const kinds = ['empty-queue', 'freeze-worker', 'kill-api', 'kill-worker', 'restart-postgres'];
      const { faults } = await runChaos(['--queue', 'redis', '--kinds', ...kinds, '--faults', '5', '--uploads', '20']);
      expect(Object.keys(faults).sort()).toEqual(kinds);
    });
  });
});
