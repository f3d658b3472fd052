import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BadRecord, toBatch } from '../../src/core/reader.js';
import { standaloneRun, storedFile } from '../../src/testing/standalone-run.js';
import { testFileFolder } from '../support/cleanups.js';

let count = 0;

export const NO_BUDGET = { bytes: Infinity, deadline: Infinity };
export const newRun = () => standaloneRun(join(testFileFolder(), `run-${count++}`));

export function fileOf(name, content) {
  const path = join(testFileFolder(), String(count++));
  writeFileSync(path, content);
  return storedFile(path, name);
}

/** Reads to the end, and with `restart` closes and opens the reader after every batch. `failure` is what it threw. */
export async function attempt(reader, { size = 1000, restart = false } = {}) {
  const run = newRun();
  const result = { items: [], bad: [], origins: [], progress: [], warnings: run.warnings, failure: undefined };
  try {
    await reader.open(undefined, run);
    for (let batch; (batch = toBatch(await reader.read(size, NO_BUDGET))).items.length > 0;) {
      batch.items.forEach((item, index) => {
        const origin = batch.origin(index);
        result.origins.push(origin);
        if (item instanceof BadRecord) result.bad.push({ line: origin.line, raw: origin.raw, why: item.error.message });
        else result.items.push(item);
      });
      result.progress.push(reader.progress());
      if (!restart) continue;
      const state = JSON.parse(JSON.stringify(reader.checkpoint()));
      await reader.close();
      await reader.open(state, run);
    }
  } catch (error) {
    result.failure = error;
  } finally {
    await reader.close();
  }
  return result;
}

export async function readAll(reader, options?) {
  const result = await attempt(reader, options);
  if (result.failure) throw result.failure;
  return result;
}

/** Replaces `length` characters at a share of the text. */
export function mangle(text, { at, length, insert }) {
  const index = Math.floor(at * text.length);
  return text.slice(0, index) + insert + text.slice(index + length);
}

export function edits(fc, inserts) {
  const at = fc.integer({ min: 0, max: 999 }).map((n) => n / 1000);
  return fc.record({ at, length: fc.nat(3), insert: fc.constantFrom('', ...inserts) });
}
