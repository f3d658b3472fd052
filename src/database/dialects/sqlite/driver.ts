import { createRequire } from 'node:module';
import type Driver from 'better-sqlite3';
import { FatalError } from '../../../core/errors.js';

/** This version of better-sqlite3 ships its binaries, which crash an older Node than `FIRST_NODE_FOR_PREBUILT`. */
const FIRST_PREBUILT_DRIVER = 13;
const FIRST_NODE_FOR_PREBUILT = 22;

/**
 * Opens a database with our own copy of the driver, as TypeORM's `driver` option. TypeORM would not find that copy if
 * it is of a version that TypeORM does not list, since it is then installed below Chunkwise.
 */
export function openConnection(path: string, options: Driver.Options): Driver.Database {
  const require = createRequire(import.meta.url);
  const { version } = require('better-sqlite3/package.json') as { version: string };
  assertDriverFitsNode(version, process.versions.node);
  const Connection = require('better-sqlite3') as typeof Driver;
  return new Connection(path, options);
}

/** npm picks the driver that fits the Node that installs it. Other package managers take the newest. */
export function assertDriverFitsNode(driverVersion: string, nodeVersion: string): void {
  if (parseInt(driverVersion) >= FIRST_PREBUILT_DRIVER && parseInt(nodeVersion) < FIRST_NODE_FOR_PREBUILT) {
    throw new FatalError(
      `better-sqlite3 ${driverVersion} does not run on Node ${nodeVersion}. ` +
        'Add better-sqlite3@12 to your dependencies and dedupe them, or use Node 22 or later.',
    );
  }
}
