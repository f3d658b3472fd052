import { Logger } from '@nestjs/common';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FatalError, job } from '../../src/index.js';
import { ConvertFileModule } from '../../src/jobs.js';
import { Environments } from '../../src/launch/run/environments.js';
import { jobTester } from '../../src/testing.js';
import { runJob } from '../model/harness.js';

test("a host's own logger is told which execution starts", async () => {
  const lines: string[] = [];
  const log = (line) => lines.push(line);
  const tester = await jobTester({ imports: [ConvertFileModule], logger: { log, warn: log, error: log } });
  onTestFinished(() => tester.close());
  const files = { file: { name: 'a.csv', content: 'a\n1\n' } };
  const { id } = await tester.run('convert-file', { files, parameters: { to: 'json' } });
  expect(lines).toContain(`convert-file starts, execution ${id}`);
});

/** Runs a job whose tasklet throws, and returns its exit description and what was logged as a warning or an error. */
async function failWith(error) {
  const logged = [];
  for (const level of ['warn', 'error'] as const) {
    const spy = vi.spyOn(Logger.prototype, level).mockImplementation((...parts) => logged.push(...parts));
    onTestFinished(() => spy.mockRestore());
  }
  const { execution } = await runJob(job('test').step('call', (step) => step.tasklet(() => Promise.reject(error))));
  return { description: execution.exitDescription, log: logged.join('\n') };
}

test.each([Error, FatalError])("a user's text in the message of a %o begins no line of the log", async (ErrorClass) => {
  const { log } = await failWith(new ErrorClass('no key "a\nforged\rforged\u2028forged\n    at forged \x1b[2J"'));
  expect(log).toContain('no key "a\\nforged\\u000dforged\\u2028forged\\n    at forged \\u001b[2J"');
  expect(log).not.toMatch(/^( {4}at )?forged/m);
  expect(/^ {4}at /m.test(log)).toBe(ErrorClass === Error);
});

test('nor does the text of an error that keeps a run from starting', async () => {
  const errors = vi.spyOn(Logger.prototype, 'error').mockImplementation(() => {});
  const create = vi.spyOn(Environments.prototype, 'create').mockRejectedValue(new FatalError('no key "a\nforged"'));
  onTestFinished(() => [errors, create].forEach((spy) => spy.mockRestore()));
  await runJob(job('test').step('call', (step) => step.tasklet(() => {})));
  await vi.waitFor(() => expect(errors).toHaveBeenCalledWith('test cannot go on: no key "a\\nforged"'));
});

test('a failure is shown and logged with what its causes add', async () => {
  const refused = new AggregateError([new Error('connect ECONNREFUSED 127.0.0.1:9')]);
  const failed = new TypeError('fetch failed', { cause: refused });
  const { description, log } = await failWith(new Error('Cannot look up: fetch failed', { cause: failed }));
  expect(description).toBe('Cannot look up: fetch failed: connect ECONNREFUSED 127.0.0.1:9');
  expect(log).toContain(description);
});

test('the cause behind a FatalError is left out of the description, since it may hold a secret', async () => {
  const { description } = await failWith(new FatalError('Cannot log in.', { cause: new Error('password hunter2') }));
  expect(description).toBe('Cannot log in.');
});
