import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { show } from '../../src/cli/follow.js';
import { parametersOf } from '../../src/cli/launch-arguments.js';
import { Progress } from '../../src/cli/progress.js';
import { programWords, Session } from '../../src/cli/session.js';
import { printable } from '../../src/cli/terminal.js';

const running = (records, progress, rejected = 0) => ({ status: 'STARTED', progress, totals: { records, rejected } });

it("takes the rate and the time left from this run's own progress", () => {
  const progress = new Progress();
  expect(progress.line(running(500_000, 0.5), 0)).toBe('████████░░░░░░░░ 50%  500,000 records');
  expect(progress.line(running(750_000, 0.75, 3), 5000)).toBe(
    '████████████░░░░ 75%  750,000 records  3 rejected  50,000/s  5.0 s left',
  );
  expect(progress.line(running(750_100, 0.1), 6000)).toBe('█░░░░░░░░░░░░░░░ 10%  750,100 records');
});

it('shows no bar where the reader does not know its share', () => {
  const progress = new Progress();
  progress.line(running(0, null), 0);
  expect(progress.line(running(3000, null), 2000)).toBe('3,000 records  1,500/s');
});

it('shows escape codes as text', () => {
  expect(printable('a\x1b[2J\r\x9bé\tb\n')).toBe('a\\x1b[2J\\x0d\\x9bé\tb\n');
});

it('splits a parameter at its first "=", and makes a list of a repeated one', () => {
  expect(parametersOf(['a=x=y', 'b=', 'c=1', 'c=2', 'c=3'])).toEqual({ a: 'x=y', b: '', c: ['1', '2', '3'] });
});

it('quotes the commands that it suggests', () => {
  const session = new Session(undefined, undefined, { module: ["my jobs/it's.js"] });
  expect(session.command('restart', '1')).toMatch(/ restart 1 --module 'my jobs\/it'\\''s\.js'$/);
});

it.each([
  [resolve('dist/cli/main.js'), 'node dist/cli/main.js'],
  ['/opt/chunkwise/dist/cli/main.js', 'node /opt/chunkwise/dist/cli/main.js'],
  ['/srv/shop/node_modules/.bin/chunkwise', 'npx chunkwise'],
  ['/usr/local/bin/chunkwise', 'chunkwise'],
])('started as %s, suggests "%s"', (script, suggested) => {
  expect(programWords(script).join(' ')).toBe(suggested);
});

it('says after a failure that a restart does not read a corrected file', async () => {
  const notes: string[] = [];
  const session = new Session({}, { json() {}, note: (text) => notes.push(text) }, { json: true });
  await show(session, { id: 'a1', status: 'FAILED', uploads: [{ name: 'a.csv' }] });
  expect(notes).toEqual([expect.stringContaining('restart a1'), expect.stringContaining('needs a new run')]);
});
