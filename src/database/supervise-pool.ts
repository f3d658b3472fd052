import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource } from 'typeorm';
import { messageOf } from '../core/errors.js';
import { SafeLogger } from '../logging/safe-logger.js';
import { ConnectionWatch } from './connection-watch.js';
import { findDialect } from './dialects/registry.js';
import { withQueryRunner } from './query-runners.js';

/** How long a statement waits for a connection while the server allows no further one. */
const LIMIT_WAIT_MS = 30_000;
const FIRST_RETRY_MS = 10;
const LONGEST_RETRY_MS = 250;
const LIMIT_WARNING_INTERVAL_MS = 600_000;
/** A silent connection is then given up within one lease. */
const SILENT_PERIODS_PER_LEASE = 3;

const supervised = new WeakSet<DataSource>();

/**
 * Watches each connection that the data source hands out, and has a statement wait for one of them when the server
 * allows fewer than the pool would open. It is idempotent. Call it before the data source connects, where that can be
 * done, so that the statements with which TypeORM starts are watched too.
 * @param leaseMs The time within which a silent connection is given up.
 */
export function supervisePool(dataSource: DataSource, leaseMs: number): void {
  const connections = findDialect(dataSource.options)?.settings.connections;
  if (!connections || supervised.has(dataSource)) {
    return;
  }
  supervised.add(dataSource);
  const { driver } = dataSource;
  const logger = new SafeLogger();
  const warn = (message: string) => logger.warn(`Database ${driver.database}: ${message}`);
  const describe = connections.describerFor(dataSource);
  const watch = new ConnectionWatch({
    periodMs: leaseMs / SILENT_PERIODS_PER_LEASE,
    warn,
    isLimitReached: (error) => connections.isLimitReached(error),
    withPooled: (work) => withQueryRunner(dataSource, async (runner) => work(describe(await runner.connect()))),
  });

  let warnedAt = -Infinity;
  const warnOfLimit = (error: unknown) => {
    if (performance.now() - warnedAt < LIMIT_WARNING_INTERVAL_MS) {
      return;
    }
    warnedAt = performance.now();
    warn(`Statements wait for a connection (${messageOf(error)}). Lower the pool size, or raise the server's limit.`);
  };

  const obtain = driver.obtainMasterConnection.bind(driver);
  driver.obtainMasterConnection = async () => {
    const deadline = performance.now() + LIMIT_WAIT_MS;
    for (let delay = FIRST_RETRY_MS; ; delay = Math.min(delay * 2, LONGEST_RETRY_MS)) {
      try {
        const obtained: unknown = await obtain();
        watch.add(describe(obtained));
        return obtained;
      } catch (error) {
        if (!connections.isLimitReached(error) || performance.now() > deadline) {
          throw error;
        }
        warnOfLimit(error);
      }
      await sleep(delay);
    }
  };
}
