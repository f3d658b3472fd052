import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { commandLine } from '../support/cli.js';
import { HEADER } from '../support/employees.js';

const HR_EXPORT = `${HEADER.replace('id', 'Staff ID')}\n1,Ada,Leeds,Engineer,2001,2011\n2,Bo,York,Clerk,soon,\n`;

test.concurrent.each(['in this process', 'on a server'])('a file is mapped, checked and loaded %s', async (place) => {
  const cli = commandLine(place === 'on a server' ? { CHUNKWISE_URL: (await startApp()).url } : {});
  writeFileSync(join(cli.cwd, 'hr.csv'), HR_EXPORT);
  /** Runs the command that an earlier one has printed after these words. */
  const follow = ({ stderr }, words) => {
    const line = new RegExp(`${words}: node \\S+ (.+)`).exec(stderr)[1];
    return cli.run(...line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", '')));
  };

  const failed = await cli.run('check', 'import-employees', '--file', 'hr.csv');
  expect([failed.code, failed.stdout]).toEqual([1, expect.stringContaining('columnMap')]);
  const checked = await follow(failed, 'If this mapping of the columns is right');
  expect(checked.stdout).toContain('2 records: 1 would be written, 0 filtered, 1 rejected');
  expect(checked.stdout).toMatch(/1 +3 +joiningYear: "soon" is not a whole number/);
  const loaded = await follow(checked, 'To load the file');
  expect([loaded.code, loaded.stdout]).toEqual([0, expect.stringContaining('2 records: 1 written')]);

  const summary = await cli.run('rejects', /execution (\w+)/.exec(loaded.stdout)[1], '--summary', '--json');
  expect(JSON.parse(summary.stdout)).toMatchObject([{ field: 'joiningYear', count: 1, firstLine: 3 }]);
  expect((await cli.run('template', 'import-employees')).stdout.trim()).toBe(HEADER);
});
