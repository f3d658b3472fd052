import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { FileParameters, fileReader } from '../../src/files.js';
import { ConstraintError, entityManagerOf, job, RecordError } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { range } from '../sql/support.js';
import { startJobs } from '../support/app.js';
import { query, sqliteDatabases } from '../support/databases.js';
import { bytesInUse } from '../support/memory.js';
import { until } from '../support/process.js';

const row = z.object({ id: z.number().int(), note: z.string().optional() });
const options = { parameters: FileParameters, files: { file: 'one' }, row, checkable: true } as const;
const reading = (step) => step.read(({ files, parameters }) => fileReader(files.file, { ...parameters, row }));
const file = (content, name = 'in.csv') => ({ files: { file: { name, content } } });

async function start(builder, settings = {}) {
  const databaseUrl = await sqliteDatabases.create();
  await query(databaseUrl, 'CREATE TABLE note (id integer PRIMARY KEY, note text)');
  const app = await startJobs([builder], { databaseUrl, ...settings });
  const check = async (request) => app.operator.wait((await app.launcher.check('own', request)).id);
  const copies = () => query(databaseUrl, "SELECT name FROM sqlite_schema WHERE name LIKE 'chunkwise_check%'");
  return { ...app, databaseUrl, check, copies };
}

describe("a check of the user's own job", () => {
  test('runs none of its writers, tasklets and announcements, and says so', async () => {
    const calls = [];
    const listener = { afterWrite: () => void calls.push('afterWrite'), afterJob: () => void calls.push('afterJob') };
    const builder = job('own', options)
      .step('clear', (step) => step.tasklet(() => void calls.push('clear')))
      .step('load', (step) => reading(step).write(() => () => void calls.push('write')));
    const app = await start(builder, { listeners: [listener] });
    const check = await app.check(file('[{"Id No":1,"note":"a"}]', 'in.json'));
    expect(check.inputs).toMatchObject([{ columns: ['Id No', 'note'], suggestedMap: { 'Id No': 'id' } }]);

    const parameters = { columnMap: check.inputs[0].suggestedMap };
    const mapped = await app.operator.wait((await app.operator.checkFrom(check.id, { parameters })).id);
    expect(mapped.warnings).toEqual([
      'Not checked: the step clear, which was left out.',
      'Not checked: what a writer of load would refuse, because it cannot be asked without writing.',
    ]);
    expect((await app.operator.items(mapped.id)).items).toEqual([{ id: 1, note: 'a' }]);
    expect(calls).toEqual([]);
    await app.operator.wait((await app.operator.launchFrom(mapped.id)).id);
    expect(calls).toEqual(['clear', 'write', 'afterWrite', 'afterJob']);
  });

  test("asks a writer's stand-in", async () => {
    const refuseTwo = (items) => {
      if (items.some(({ id }) => id === 2)) throw new ConstraintError('is taken');
    };
    const writer = { write: () => expect.unreachable(), forCheck: () => ({ write: refuseTwo }) };
    const app = await start(job('own', options).step('load', (step) => reading(step).write(() => writer)));
    const check = await app.check(file('id,note\n1,a\n2,b\n'));
    expect(check.totals).toMatchObject({ written: 1, rejected: 1 });
    expect((await app.operator.items(check.id)).items).toEqual([{ id: 1, note: 'a' }]);
  });

  test('does not lend its transaction to a processor', async () => {
    const insert = async (item, run) => (await entityManagerOf(run)).query('INSERT INTO note VALUES (9, NULL)');
    const app = await start(
      job('own', options).step('load', (step) =>
        reading(step)
          .process(insert)
          .write(() => tableWriter('note'))
          .processorTransactional(),
      ),
    );
    const check = await app.check(file('id\n1\n'));
    expect([check.status, check.exitDescription]).toEqual(['FAILED', expect.stringContaining('Test run.check')]);
    expect(await app.copies()).toEqual([]);
  });

  test('leaves the incrementer to the launch, unless its value was chosen', async () => {
    const parameters = z.object({ day: z.number() });
    const incrementer = (previous) => ({ day: (previous?.day ?? 0) + 1 });
    const app = await start(
      job('own', { ...options, parameters, identifying: ['day'], incrementer }).step('load', (step) =>
        reading(step).write(() => () => {}),
      ),
    );
    const checks = [];
    for (const given of [{}, {}, { day: 9 }]) checks.push(await app.check({ ...file('id\n1\n'), parameters: given }));
    const days = [];
    for (const { id } of checks) days.push((await app.operator.launchFrom(id)).parameters.day);
    expect(days).toEqual([1, 2, 9]);
  });

  test('still knows its keys after another process has taken it over, and then drops its copy', async () => {
    let isHeld = true;
    let hasArrived = false;
    const hold = async (item, { signal }) => {
      hasArrived ||= item.id === 3;
      if (item.id === 3 && isHeld) await until(() => signal.aborted, 'the shutdown');
      return item;
    };
    const builder = job('own', options).step('load', (step) =>
      reading(step)
        .process(hold)
        .write(() => tableWriter('note'))
        .chunk({ size: 2 }),
    );
    const first = await start(builder);
    const { id } = await first.launcher.check('own', file('id\n1\n2\n3\n4\n5\n1\n'));
    await until(() => hasArrived, 'the third record');
    await first.close();
    isHeld = false;
    expect(await first.copies()).toHaveLength(1);
    const { operator } = await startJobs([builder], { databaseUrl: first.databaseUrl, dataDir: first.dataDir });
    expect((await operator.wait(id)).totals).toMatchObject({ written: 5, rejected: 1 });
    expect((await operator.items(id)).items.map((item) => item.id)).toEqual([1, 2, 3, 4, 5]);
    expect(await first.copies()).toEqual([]);
  });

  test('keeps no key in memory', async () => {
    const count = 120_000;
    const megabytes = [];
    const measure = (item) => {
      if (item.id === 20_000 || item.id === count) megabytes.push(bytesInUse() / 2 ** 20);
      return item;
    };
    const app = await start(
      job('own', options).step('load', (step) =>
        reading(step)
          .process(measure)
          .write(() => tableWriter('note'))
          .chunk({ size: 2000 })
          .skip({ on: [RecordError], limit: 1 }),
      ),
    );
    const check = await app.check(file(`id\n${range(count).join('\n')}\n1\n`));
    expect(check.totals).toMatchObject({ written: count, rejected: 1 });
    expect(megabytes[1] - megabytes[0]).toBeLessThan(1.5);
  });
});
