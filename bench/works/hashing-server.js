// The server with one more job, whose time goes into its processor.
import 'reflect-metadata';
import { pbkdf2Sync } from 'node:crypto';
import { Module } from '@nestjs/common';
import { IsInt } from 'class-validator';
import { BatchJob, entityManagerOf, job } from '../../dist/index.js';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';

const PARTITIONS = 16;
/** About a millisecond of the main thread. */
const ROUNDS = 4000;

class HashParameters {}
Reflect.defineMetadata('design:type', Number, HashParameters.prototype, 'items');
IsInt()(HashParameters.prototype, 'items');

class HashJob {
  define() {
    return job('hash', { parameters: HashParameters }).step('hash', (step) =>
      step
        .partition([...Array(PARTITIONS).keys()], { concurrency: PARTITIONS })
        .read(function* ({ partition, parameters }) {
          for (let item = partition; item < parameters.items; item += PARTITIONS) yield item;
        })
        .process((item) => ({ item, digest: pbkdf2Sync(String(item), 'salt', ROUNDS, 32, 'sha256').toString('hex') }))
        .write(() => async (rows, context) => {
          const manager = await entityManagerOf(context);
          const sql = 'INSERT INTO digest SELECT * FROM json_populate_recordset(NULL::digest, $1)';
          await manager.query(sql, [JSON.stringify(rows)]);
        }),
    );
  }
}
BatchJob()(HashJob);

class HashModule {}
Module({ providers: [HashJob] })(HashModule);

await serve(environment(), [HashModule]);
