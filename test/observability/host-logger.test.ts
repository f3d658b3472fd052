import { expect, onTestFinished, test } from 'vitest';
import { ConvertFileModule } from '../../src/jobs.js';
import { jobTester } from '../../src/testing.js';

test("a host's own logger is told which execution starts", async () => {
  const lines: string[] = [];
  const log = (line) => lines.push(line);
  const tester = await jobTester({ imports: [ConvertFileModule], logger: { log, warn: log, error: log } });
  onTestFinished(() => tester.close());
  const files = { file: { name: 'a.csv', content: 'a\n1\n' } };
  const { id } = await tester.run('convert-file', { files, parameters: { to: 'json' } });
  expect(lines).toContain(`convert-file starts, execution ${id}`);
});
