import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvLine, isRefused, scramble, writeLines } from './generate.js';

// The typed table: twelve ordinary columns, whose values are in the form in which a program would export them.

export const CUSTOMERS = 50_000;

/** Each column's type in PostgreSQL and in MariaDB. */
const TYPES = {
  id: ['bigint PRIMARY KEY', 'bigint PRIMARY KEY'],
  reference: ['uuid NOT NULL', 'char(36) NOT NULL'],
  customer_id: ['integer NOT NULL', 'int NOT NULL'],
  placed_at: ['timestamptz NOT NULL', 'datetime(3) NOT NULL'],
  due_on: ['date NOT NULL', 'date NOT NULL'],
  total: ['numeric(12, 2) NOT NULL', 'decimal(12, 2) NOT NULL'],
  weight: ['float8 NOT NULL', 'double NOT NULL'],
  is_paid: ['boolean NOT NULL', 'boolean NOT NULL'],
  status: ['varchar(20) NOT NULL', 'varchar(20) NOT NULL'],
  address: ['text NOT NULL', 'text NOT NULL'],
  note: ['text', 'text'],
  details: ['jsonb NOT NULL', 'json NOT NULL'],
};
export const COLUMNS = Object.keys(TYPES);
const createTable = (index) =>
  `CREATE TABLE orders (${COLUMNS.map((name) => `${name} ${TYPES[name][index]}`).join(', ')})`;
export const CREATE_IN_POSTGRES = createTable(0);
export const CREATE_IN_MARIADB = `${createTable(1)} CHARACTER SET utf8mb4`;

const STATUSES = ['new', 'confirmed', 'packed', 'shipped', 'delivered', 'returned'];
const STREETS = ['Harbour Road, Leith', 'Bahnhofstraße', 'Rua Augusta', 'Elm Street', 'Kirkegata', 'Market Square'];
const NOTES = ['Leave it with the neighbour', 'Ring twice, then wait', 'Fragile'];
const CHANNELS = ['web', 'app', 'phone'];
const FIRST_INSTANT = Date.UTC(2020, 0, 1);
const DAY = 86_400_000;

/** The order of this number, from 1. Another `edition` has the same id and other values. */
function order(number, edition) {
  const random = scramble(number + edition * 0x1000_0000);
  const placedAt = FIRST_INSTANT + random * 37;
  return {
    id: 5_000_000_000 + number,
    reference: hash('md5', String(random)).replace(/(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-a$4-'),
    customer_id: 1 + (random % CUSTOMERS),
    placed_at: new Date(placedAt).toISOString(),
    due_on: new Date(placedAt + 30 * DAY).toISOString().slice(0, 10),
    total: ((random % 1_000_003) / 100).toFixed(2),
    weight: (random % 99_991) / 1000,
    is_paid: random % 7 < 5,
    status: STATUSES[random % STATUSES.length],
    address: `${1 + (random % 199)} ${STREETS[(random >>> 8) % STREETS.length]}`,
    note: NOTES[random % 11] ?? null,
    details: { channel: CHANNELS[(random >>> 4) % CHANNELS.length], items: 1 + (random % 13), gift: random % 17 === 0 },
  };
}

const cellsOf = (values) => Object.values({ ...values, details: JSON.stringify(values.details) });

const FORMATS = {
  csv: { header: csvLine(COLUMNS), lineOf: (values) => csvLine(cellsOf(values)) },
  jsonl: { header: '', lineOf: (values) => `${JSON.stringify(values)}\n` },
  /** What `LOAD DATA` reads by default. It knows neither ISO timestamps nor the words for booleans. */
  tsv: {
    header: '',
    lineOf(values) {
      const placedAt = values.placed_at.replace('T', ' ').replace('Z', '');
      const respelt = { ...values, placed_at: placedAt, is_paid: Number(values.is_paid), note: values.note ?? '\\N' };
      return `${cellsOf(respelt).join('\t')}\n`;
    },
  },
};

/** What is changed in a row so that a key refuses it. A repeated id is that of a row near by or far back. */
const FAULTS = {
  unique: (number) => ({ id: order(Math.max(1, number - 1 - (scramble(number) % 20_000)), 0).id }),
  foreign: (number) => ({ customer_id: CUSTOMERS + number }),
};

/**
 * Writes a file of orders. With `refusedBy`, one row in a hundred breaks the `unique` or the `foreign` key. With `step`,
 * it has only every so-manyth order.
 */
export function writeOrders(folder, { rows, format = 'csv', refusedBy, edition = 0, step = 1 }) {
  const path = join(folder, `orders-${[rows, refusedBy, edition, step].join('-')}.${format}`);
  const { header, lineOf } = FORMATS[format];
  writeLines(path, header, rows, (number) => {
    const fault = refusedBy && isRefused(number) ? FAULTS[refusedBy](number) : {};
    return lineOf({ ...order(number * step, edition), ...fault });
  });
  return { path, rows };
}

/** Writes orders as a spreadsheet program would store them: with shared texts, and numbers for amounts and dates. */
export async function writeOrdersWorkbook(folder, rows) {
  const { utils, write } = await import('@e965/xlsx');
  const dateCell = (milliseconds, format) => ({ t: 'n', v: 25_569 + milliseconds / DAY, z: format });
  const records = Array.from({ length: rows }, (_, index) => {
    const values = order(index + 1, 0);
    const wholeSeconds = Date.parse(`${values.placed_at.slice(0, 19)}Z`);
    const placed_at = dateCell(wholeSeconds, 'yyyy-mm-dd hh:mm:ss');
    const due_on = dateCell(Date.parse(values.due_on), 'yyyy-mm-dd');
    return cellsOf({ ...values, placed_at, due_on, total: Number(values.total) });
  });
  const workbook = utils.book_new(utils.aoa_to_sheet([COLUMNS, ...records], { dense: true }), 'Orders');
  const path = join(folder, `orders-${rows}.xlsx`);
  writeFileSync(path, write(workbook, { type: 'buffer', bookSST: true, compression: true }));
  return path;
}
