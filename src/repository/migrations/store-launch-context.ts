import type { QueryRunner } from 'typeorm';
import { textColumn } from '../../database/migrate.js';
import { addColumn } from './add-column.js';

/** Stores with each execution what the host captured of the request that launched it. */
export class StoreLaunchContext {
  readonly name = 'store-launch-context';

  async up(runner: QueryRunner): Promise<void> {
    await addColumn(runner, 'chunkwise_job_execution', textColumn(runner, 'launch_context', { isNullable: true }));
  }
}
