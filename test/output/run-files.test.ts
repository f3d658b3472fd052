import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { deleteFiles, lineWriter } from '../../src/files.js';
import { job } from '../../src/index.js';
import { FileStore } from '../../src/storage/file-store.js';
import { LocalFileStore } from '../../src/storage/local/local-file-store.js';
import { toRunFolders } from '../../src/storage/run-files.js';
import { jobTester } from '../../src/testing.js';
import { jobProvider } from '../support/app.js';
import { newRun, temporaryFolder, writeAll } from './driver.js';

it("gives a job's writers and tasklets the application's file store", async () => {
  const definition = job('letters')
    .step('write', (step) => step.read(() => ['a', 'b']).write(() => lineWriter({ name: (letter) => letter })))
    .step('delete', (step) => step.tasklet(deleteFiles({ match: /a/ })));
  const tester = await jobTester({ providers: [jobProvider(definition)] });
  onTestFinished(() => tester.close());

  const store = tester.get(FileStore);
  const forInstance = store.forInstance.bind(store);
  const calls = [];
  vi.spyOn(store, 'forInstance').mockImplementation((instanceId) => {
    const files = forInstance(instanceId);
    for (const method of ['openSpool', 'publish', 'deleteOutput']) {
      const original = files[method].bind(files);
      files[method] = (...args) => {
        calls.push(method);
        return original(...args);
      };
    }
    return files;
  });

  const execution = await tester.run('letters');
  expect(execution.files.map(({ name }) => name)).toEqual(['b']);
  expect(calls).toEqual(['openSpool', 'publish', 'deleteOutput']);
});

it("writes to the folder that a wrapper has put in place of the store's", async () => {
  const stored = new LocalFileStore(temporaryFolder()).forInstance('1');
  const directory = join(temporaryFolder(), 'elsewhere');
  const plain = newRun();
  const run = plain.restart({ output: { ...plain.output, ...toRunFolders(stored), directory } });

  await writeAll(lineWriter({ name: 'a.txt' }), ['a'], { run });
  expect(readdirSync(directory)).toEqual(['a.txt']);
  expect(existsSync(stored.directory)).toBe(false);
});
