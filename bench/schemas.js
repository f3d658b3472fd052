// Compares what a row class and each Standard Schema library cost, by reading one CSV file with the same rules.
// Usage, after a build: node bench/schemas.js
import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type } from 'arktype';
import { IsBoolean, IsDate, IsInt, IsNumber, IsString, Min, MinLength } from 'class-validator';
import * as v from 'valibot';
import { z } from 'zod';
import { toBatch } from '../dist/core/reader.js';
import { csvReader } from '../dist/files.js';
import { standaloneRun, storedFile } from '../dist/testing/standalone-run.js';

const ROW_COUNT = 500_000;
const BATCH_SIZE = 5000;
const REPEATS = 3;

function rowClass() {
  class Product {}
  const properties = {
    id: [Number, IsInt(), Min(1)],
    sku: [String, IsString(), MinLength(1)],
    name: [String, IsString()],
    price: [Number, IsNumber(), Min(0)],
    listedAt: [Date, IsDate()],
    active: [Boolean, IsBoolean()],
  };
  for (const [name, [designType, ...decorators]] of Object.entries(properties)) {
    Reflect.decorate([Reflect.metadata('design:type', designType), ...decorators], Product.prototype, name);
  }
  return Product;
}

const ROW_TYPES = {
  'row class': rowClass,
  zod: () =>
    z.object({
      id: z.int().min(1),
      sku: z.string().min(1),
      name: z.string(),
      price: z.number().min(0),
      listedAt: z.date(),
      active: z.boolean(),
    }),
  valibot: () =>
    v.object({
      id: v.pipe(v.number(), v.integer(), v.minValue(1)),
      sku: v.pipe(v.string(), v.minLength(1)),
      name: v.string(),
      price: v.pipe(v.number(), v.minValue(0)),
      listedAt: v.date(),
      active: v.boolean(),
    }),
  ArkType: () =>
    type({
      id: 'number.integer >= 1',
      sku: 'string >= 1',
      name: 'string',
      price: 'number >= 0',
      listedAt: 'Date',
      active: 'boolean',
    }),
};

async function rowsPerSecond(row, folder) {
  const reader = csvReader(storedFile(join(folder, 'products.csv'), 'products.csv'), { row });
  const start = performance.now();
  await reader.open(undefined, standaloneRun(folder));
  let validCount = 0;
  while (true) {
    const { items } = toBatch(await reader.read(BATCH_SIZE, { bytes: Infinity, deadline: Infinity }));
    if (items.length === 0) {
      break;
    }
    validCount += items.filter((item) => item.listedAt instanceof Date).length;
  }
  await reader.close();
  if (validCount !== ROW_COUNT) {
    throw new Error(`Only ${validCount} of ${ROW_COUNT} rows were valid.`);
  }
  return ROW_COUNT / ((performance.now() - start) / 1000);
}

/** Each run gets a process of its own, so that one library does not shape the compiled code for the next. */
function compare() {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwise-schemas-'));
  const line = (_, n) => `${n + 1},SKU-${n},Product ${n},${n % 1000}.25,2024-03-${10 + (n % 19)},${n % 2 === 0}\n`;
  const lines = Array.from({ length: ROW_COUNT }, line);
  writeFileSync(join(folder, 'products.csv'), `id,sku,name,price,listedAt,active\n${lines.join('')}`);
  try {
    for (const name of Object.keys(ROW_TYPES)) {
      const run = () => Number(execFileSync(process.execPath, [import.meta.filename, name, folder]));
      const rates = Array.from({ length: REPEATS }, run).sort((a, b) => a - b);
      console.log(`${name}: ${Math.round(rates[Math.floor(REPEATS / 2)]).toLocaleString('en')} rows/s`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [name, folder] = process.argv.slice(2);
if (name === undefined) {
  compare();
} else {
  process.stdout.write(String(await rowsPerSecond(ROW_TYPES[name](), folder)));
}
