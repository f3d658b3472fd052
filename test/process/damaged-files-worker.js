// Reads files for damaged-files.test.ts, in a thread whose heap is capped and which can be ended if it hangs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { fileReader } from '../../dist/connectors/files/read/file-reader.js';
import { BadRecord, toBatch } from '../../dist/core/reader.js';
import { standaloneRun, storedFile } from '../../dist/testing/standalone-run.js';

const BUDGET = { bytes: 16 * 1024 * 1024, deadline: Infinity };

async function read({ name, bytes, options, batchSize, restarts = true }) {
  const path = join(workerData.folder, 'input');
  writeFileSync(path, bytes);
  const run = standaloneRun(workerData.folder);
  const reader = fileReader(storedFile(path, name), options);
  const result = { raws: [], errors: [], warnings: run.warnings, columns: [], failure: undefined };
  try {
    await reader.open(undefined, run);
    while (true) {
      const batch = toBatch(await reader.read(batchSize, BUDGET));
      if (batch.items.length === 0) {
        break;
      }
      batch.items.forEach((item, index) => {
        const { raw, row } = batch.origin(index);
        result.raws.push(raw);
        result.columns = row?.columns ?? [];
        if (item instanceof BadRecord) {
          result.errors.push(item.error.name);
        }
      });
      if (restarts) {
        const state = JSON.parse(JSON.stringify(reader.checkpoint()));
        await reader.close();
        await reader.open(state, run);
      }
    }
  } catch (error) {
    result.failure = { name: error.name, message: error.message, stack: error.stack };
  } finally {
    await reader.close();
  }
  return result;
}

parentPort.on('message', async (file) => parentPort.postMessage(await read(file)));
