// The server, with jobs that wait wherever a test wants to look: record N is processed once GATE holds a number above N.
import 'reflect-metadata';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Module } from '@nestjs/common';
import { IsArray, IsBoolean, IsDate, IsIn, IsInt, IsNumber, IsOptional, IsString, Min } from 'class-validator';
import { BatchJob, job } from '../../dist/index.js';
import { csvReader, jsonLinesWriter } from '../../dist/files.js';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';

function decorate(type, fields) {
  for (const [name, [designType, ...decorators]] of Object.entries(fields)) {
    Reflect.defineMetadata('design:type', designType, type.prototype, name);
    for (const decorator of decorators) decorator(type.prototype, name);
  }
  return type;
}

const EveryKind = decorate(
  class {
    copies = 2;
  },
  {
    run: [Number, IsInt()],
    region: [String, IsIn(['north', 'south'])],
    copies: [Number, IsInt(), Min(1)],
    limit: [Number, IsOptional(), IsInt(), Min(5)],
    rate: [Number, IsOptional(), IsNumber()],
    dryRun: [Boolean, IsOptional(), IsBoolean()],
    since: [Date, IsOptional(), IsDate()],
    tags: [Array, IsOptional(), IsArray(), IsString({ each: true })],
    elements: [String, IsOptional(), IsString()],
  },
);

async function gate(number) {
  while (number >= Number(readFileSync(process.env.GATE, 'utf8'))) await sleep(20);
}

const jobs = [
  job('gated', { description: 'Copies numbered rows', files: { file: 'one' } }).step('copy', (step) =>
    step
      .read(({ files }) => csvReader(files.file))
      .process(async (row) => (await gate(Number(row.n)), row))
      .write(() => jsonLinesWriter({ name: 'copy.jsonl' }))
      .chunk({ size: 10 }),
  ),
  job('report', {
    parameters: EveryKind,
    incrementer: (last) => ({ run: (last?.run ?? 0) + 1 }),
    schedule: { name: 'yearly', cron: '0 0 1 1 *', parameters: { region: 'north' } },
  }).step('print', (step) => step.tasklet(() => {})),
  job('regions', { description: 'Has a partition that fails' })
    .step('prepare', (step) => step.tasklet(() => sleep(100)))
    .step('load', (step) =>
      step.partition(['north', '<b>south</b>', 'east'], { concurrency: 2 }).tasklet(async ({ partition }) => {
        await sleep(100);
        if (partition === 'east') throw new Error('<i>east</i> is closed');
      }),
    ),
];

const providers = jobs.map((builder) => {
  class Job {
    define = () => builder;
  }
  BatchJob()(Job);
  return Job;
});
class Jobs {}
Module({ providers })(Jobs);

await serve(environment(), [Jobs]);
