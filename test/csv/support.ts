import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { IsInt, IsNotEmpty, IsOptional, IsString, Max, Min } from 'class-validator';
import { csvReader } from '../../src/connectors/files/formats/csv/csv-reader.js';
import { BadRecord } from '../../src/core/reader.js';
import { standaloneRun, storedFile } from '../../src/testing/standalone-run.js';
import { testFileFolder } from '../support/cleanups.js';

let files = 0;

export const NO_BUDGET = { bytes: Infinity, deadline: Infinity };

export class Employee {
  @IsString() @IsNotEmpty() id: string;
  @IsString() @IsNotEmpty() name: string;
  @IsInt() @Min(1900) @Max(2200) joiningYear: number;
  @IsOptional() @IsInt() terminationYear: number | null;
}

export function fileOf(content) {
  const path = join(testFileFolder(), `${files++}.csv`);
  writeFileSync(path, content);
  return storedFile(path, 'in.csv');
}

export const newRun = () => standaloneRun(testFileFolder());

/** Reads a file to its end. `rows` are the items' values, and `rejects` are `[line, message]`. */
export async function readFile(file, options = {}, size = 1000) {
  const run = newRun();
  const reader = csvReader(file, options);
  const result = { items: [], lines: [], rejects: [], origins: [], warnings: run.warnings };
  try {
    await reader.open(undefined, run);
    for (let batch; (batch = await reader.read(size, NO_BUDGET)).items.length > 0;) {
      batch.items.forEach((item, index) => {
        const origin = batch.origin(index);
        result.origins.push(origin);
        if (item instanceof BadRecord) return result.rejects.push([origin.line, item.error.message]);
        result.items.push(item);
        result.lines.push(origin.line);
      });
    }
  } finally {
    await reader.close();
  }
  return { ...result, rows: result.items.map(Object.values), said: run.warnings.join('\n') };
}

export const read = (content, options?, size?) => readFile(fileOf(content), options, size);

export const linesOf = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
