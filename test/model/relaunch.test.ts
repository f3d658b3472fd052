import { readFileSync, writeFileSync } from 'node:fs';
import { IsString } from 'class-validator';
import { expect, test } from 'vitest';
import { job } from '../../src/index.js';
import { Launches } from '../../src/launch/requests/launches.js';
import { jobProvider, startApp } from '../support/app.js';
import { failing, start } from './harness.js';

class Day {
  @IsString() day: string = 'monday';
}

/** A job that notes what its first step reads, and fails once in its second. */
function failingLate(read, files = { file: 'one' }) {
  const check = failing(1);
  return job('daily', { parameters: Day, identifying: ['day'], files })
    .step('load', (step) => step.tasklet((run) => void read.push(readFileSync(run.files.file.path, 'utf8'))))
    .step('check', (step) => step.tasklet(check));
}

test('over REST: a corrected file is refused, and the advice starts over with it', async () => {
  const read = [];
  const imports = [{ module: class Jobs {}, providers: [jobProvider(failingLate(read))] }];
  const { http, launch } = await startApp({}, imports);
  const { id } = await launch('daily', 'wrong');
  await expect(launch('daily', 'right')).rejects.toThrow(
    new RegExp(`409.*other files, in execution ${id}.*abandon it, delete it and launch again`),
  );
  await http.post(`/executions/${id}/abandon`).expect(202);
  await expect(launch('daily', 'right')).rejects.toThrow(/409.*delete that execution and launch again/);
  await http.delete(`/executions/${id}`).expect(204);
  expect((await launch('daily', 'right')).status).toBe('COMPLETED');
  expect(read).toEqual(['wrong', 'right']);
});

test('a relaunch needs the same content in each field and order, under any names', async () => {
  const app = await start(failingLate([], { file: 'one', parts: 'many', note: 'optional' }));
  const [a, b, c] = ['a', 'b', 'c'].map((content) => ({ name: `${content}.txt`, content }));
  const first = await app.run('daily', { files: { file: a, parts: [b, c] } });
  for (const files of [
    { file: b, parts: [a, c] },
    { file: a, parts: [c, b] },
    { file: a, parts: [b] },
    { file: a, parts: [b, c], note: a },
  ]) {
    await expect(app.run('daily', { files })).rejects.toMatchObject({ reason: 'conflict' });
  }
  const again = await app.run('daily', { files: { parts: [b, c], file: { ...a, name: 'copy.txt' } } });
  expect(again).toMatchObject({ status: 'COMPLETED', instanceId: first.instanceId });
  expect(again.uploads.map(({ name }) => name)).toEqual(['b.txt', 'c.txt', 'a.txt']);
});

test("a parent with a corrected file does not complete its child's instance unread", async () => {
  const parent = job('parent', { files: { file: 'one' } }).step('run', (step) => step.job('daily'));
  const app = await start([parent, failingLate([])]);
  const launch = (content) => app.run('parent', { files: { file: { name: 'a.txt', content } } });
  await launch('wrong');
  expect(await launch('right')).toMatchObject({
    status: 'FAILED',
    exitDescription: expect.stringContaining('began with other files'),
  });
});

test('a restart refuses an upload whose bytes were replaced, until they are put back', async () => {
  let path;
  const once = failing(1);
  const app = await start(
    job('load', { files: { file: 'one' } }).step('a', (step) =>
      step.tasklet(({ files }) => ((path = files.file.path), once())),
    ),
  );
  const { id } = await app.run('load', { files: { file: { name: 'a.txt', content: 'old' } } });
  writeFileSync(path, 'new');
  const refused = await app.restart(id);
  expect(refused).toMatchObject({ status: 'FAILED', exitDescription: expect.stringMatching(/^a.txt has changed/) });
  writeFileSync(path, 'old');
  expect((await app.restart(refused.id)).status).toBe('COMPLETED');
});

test("a caller who is named like a schedule gets none of that schedule's runs", async () => {
  const caller = { name: 'schedule:nightly', role: 'user' };
  const builder = job('task').step('a', (step) => step.tasklet(failing(1)));
  const app = await start(builder);
  const tick = { jobName: 'task', actor: { kind: 'schedule', name: 'nightly' }, receive: async () => ({}) };
  const { id } = await app.operator.wait((await app.module.get(Launches).launch(tick)).id);
  await expect(app.operator.restart(id, { caller })).rejects.toMatchObject({ reason: 'not-found' });
  await expect(app.run('task', { caller })).rejects.toMatchObject({ reason: 'forbidden' });
});
