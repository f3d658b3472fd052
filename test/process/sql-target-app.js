// A server whose job copies numbers to another database, and signals its own process at a chosen moment.
import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { BatchJob, job, RecordError, writeToAll } from '../../dist/index.js';
import { tableWriter } from '../../dist/sql.js';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';

const { SIGNAL, MOMENT, CHUNK_SIZE } = process.env;
let chunks = 0;

function reach(moment) {
  if (moment !== MOMENT || chunks !== 1) return;
  process.stdout.write(`${SIGNAL} now\n`);
  process.kill(process.pid, SIGNAL);
}

class CopyJob {
  define() {
    return job('copy').step('copy', (step) =>
      step
        .read(() => Array.from({ length: 100 }, (_, id) => ({ id, code: id % 10 === 9 ? id - 1 : id })))
        .write(() =>
          writeToAll(
            { write() {}, flush: () => reach('written') },
            tableWriter('log', { dataSource: 'other', columns: ['id'] }),
            tableWriter('coded', { dataSource: 'other' }),
            { write() {}, flush: () => reach('committed') },
          ),
        )
        .chunk({ size: Number(CHUNK_SIZE) })
        .skip({ on: [RecordError], limit: 10 })
        .listener({ afterChunk: () => chunks++ }),
    );
  }
}
BatchJob()(CopyJob);

class CopyModule {}
Module({ providers: [CopyJob] })(CopyModule);

await serve(environment(), [CopyModule]);
