import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import type { StepRun } from '../core/run.js';
import { assertSame, runScenario } from './contract.js';
import type { WriterContract } from './writer-contract-types.js';
import { WriterDriver } from './writer-driver.js';
import { type StartOwner, writerScenarios } from './writer-scenarios.js';

/**
 * Stops, crashes, rolls back and takes over a writer at every chunk and around `finish`, and throws unless the target
 * ends up as after an unbroken run. Returns the result of the unbroken run, for you to check.
 *
 * @example
 * ```ts
 * import { jsonLinesWriter } from 'chunkwise/files';
 * import { checkWriterContract } from 'chunkwise/testing';
 *
 * const files = await checkWriterContract({ items: [{ n: 1 }, { n: 2 }], writer: () => jsonLinesWriter() });
 * ```
 */
export async function checkWriterContract<Item, Result = Record<string, Buffer>>(
  contract: WriterContract<Item, Result>,
): Promise<Result> {
  // The first scenario is not interrupted. All later ones are compared with it.
  let baseline: { result: Result } | undefined;
  for (const { name, script } of writerScenarios<Item>(contract)) {
    await runScenario(name, contract.run, async (run) => {
      await contract.reset?.(run);
      const owners: WriterDriver<Item>[] = [];
      const startOwner: StartOwner<Item> = async (previousOwner) => {
        const owner = new WriterDriver(contract, run, previousOwner);
        owners.push(owner);
        await owner.start();
        return owner;
      };
      try {
        const firstOwner = await startOwner();
        await script(firstOwner, startOwner);
      } finally {
        for (const owner of owners) {
          await owner.close();
        }
      }
      const result = contract.result ? await contract.result(run) : ((await readOutputFiles(run)) as Result);
      baseline ??= { result };
      assertSame(result, baseline.result, 'the result');
    });
  }
  return baseline!.result;
}

/** Reads the listed output files. It throws if a size or hash is wrong, or the output folder holds other files too. */
async function readOutputFiles({ output }: StepRun): Promise<Record<string, Buffer>> {
  const files: [string, Buffer][] = [];
  for await (const { name, path, size, sha256 } of output.list()) {
    const bytes = await readFile(path);
    const actual = { size: bytes.length, sha256: createHash('sha256').update(bytes).digest('hex') };
    assertSame({ size, sha256 }, actual, `the listing of ${name}`);
    files.push([name, bytes]);
  }
  const entries = existsSync(output.directory)
    ? await readdir(output.directory, { recursive: true, withFileTypes: true })
    : [];
  const fileCount = entries.filter((entry) => entry.isFile()).length;
  assertSame(fileCount, files.length, 'the count of files in the output folder');
  return Object.fromEntries(files);
}
