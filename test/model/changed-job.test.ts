import { IsOptional, IsString } from 'class-validator';
import { expect, it } from 'vitest';
import { job } from '../../src/index.js';
import { RunEvents } from '../../src/launch/run-events.js';
import { temporaryFolder } from '../support/databases.js';
import { fail, gate, start, toTable } from './harness.js';

const copy = (step, failAt?) =>
  step
    .read(() => [1, 2, 3])
    .process((item) => (item === failAt ? fail(new Error('not yet')) : item))
    .write(toTable)
    .chunk({ size: 1 });
const whole = (name, failAt?) => job('load').step(name, (step) => copy(step, failAt));
const parted = (failAt?) =>
  job('load').step('copy', (step) =>
    copy(
      step.partition(() => ['all']),
      failAt,
    ),
  );

it.each([
  ['a step is renamed', whole('copy', 3), whole('renamed'), 'it no longer has the step "copy"'],
  ['a step gets partitions', whole('copy', 3), parted(), '"copy" began without partitions'],
  ['a step loses its partitions', parted(3), whole('copy'), '"copy" began with partitions'],
])('writes nothing twice when %s between two executions', async (_, before, after, message) => {
  const dataDir = temporaryFolder();
  const first = await start(before, { dataDir });
  const { id } = await first.run('load');
  await first.close();

  const second = await start(after, { dataDir });
  const execution = await second.restart(id);
  expect(execution).toMatchObject({ status: 'FAILED', exitDescription: expect.stringContaining(message) });
  expect(await second.written(execution)).toEqual([1, 2]);
});

it('does not go on without a parameter that the job has come to need', async () => {
  class Needed {
    @IsString() region: string;
  }
  const [hold, dataDir] = [gate(), temporaryFolder()];
  const rounds = (options) =>
    job('load', options).step('rounds', (step) => step.tasklet(() => hold.pass().then(() => 'continue')));
  const first = await start(rounds({}), { dataDir });
  const { id } = await first.launcher.launch('load');
  await hold.reached;
  first.module.get(RunEvents).shutdown.addEventListener('abort', hold.open);
  await first.close();

  const second = await start(rounds({ parameters: Needed }), { dataDir });
  expect((await second.operator.wait(id)).exitDescription).toMatch(/^Bad parameters for load. region/);
});

class Before {
  @IsOptional() @IsString() region = 'all';
}
class After {
  @IsOptional() @IsString() area = 'all';
}

it.each([
  ['waits', After, { area: 'north' }],
  ['runs', After, { area: 'north' }],
  ['runs', undefined, {}],
])('drops no value of a parameter that goes while the execution %s', async (state, parameters, renamed) => {
  const [hold, dataDir, seen] = [gate(), temporaryFolder(), []];
  const rounds = (parameters, round) => job('load', { parameters }).step('rounds', (step) => step.tasklet(round));
  const first = await start(
    rounds(Before, () => hold.pass().then(() => 'continue')),
    { dataDir, role: state === 'waits' ? 'api' : 'all' },
  );
  const { id } = await first.launcher.launch('load', { parameters: { region: 'north' } });
  if (state === 'runs') await hold.reached;
  first.module.get(RunEvents).shutdown.addEventListener('abort', hold.open);
  await first.close();

  const second = await start(
    rounds(parameters, (run) => void seen.push({ ...run.parameters })),
    { dataDir },
  );
  const message = 'it no longer takes the parameter "region"';
  expect(await second.operator.wait(id)).toMatchObject({
    status: 'FAILED',
    exitDescription: expect.stringContaining(message),
  });
  await expect(second.restart(id, renamed)).rejects.toThrow(message);
  expect((await second.restart(id, { ...renamed, region: '' })).status).toBe('COMPLETED');
  expect(seen).toEqual([renamed]);
});
