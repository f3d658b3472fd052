import { type } from 'arktype';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { csvReader, jsonLinesReader, xmlReader } from '../../src/files.js';
import { job } from '../../src/index.js';
import { parametersSchema } from '../../src/schema/parameters/parameters-schema.js';
import { attempt, fileOf, readAll } from '../readers/reading.js';
import { startJobs } from '../support/app.js';

const ORDERS = {
  zod: z.object({
    orderId: z.int().min(1),
    price: z.number(),
    placedAt: z.date(),
    serial: z.bigint(),
    paid: z.boolean(),
    state: z.enum(['new', 'sent']).default('new'),
    note: z.string().optional(),
    discount: z.number().nullable(),
    sizes: z.array(z.int()),
  }),
  'Zod Mini': mini.object({
    orderId: mini.int().check(mini.minimum(1)),
    price: mini.number(),
    placedAt: mini.date(),
    serial: mini.bigint(),
    paid: mini.boolean(),
    state: mini._default(mini.enum(['new', 'sent']), 'new'),
    note: mini.optional(mini.string()),
    discount: mini.nullable(mini.number()),
    sizes: mini.array(mini.int()),
  }),
  'zod 3': z3.object({
    orderId: z3.number().int().min(1),
    price: z3.number(),
    placedAt: z3.date(),
    serial: z3.bigint(),
    paid: z3.boolean(),
    state: z3.enum(['new', 'sent']).default('new'),
    note: z3.string().optional(),
    discount: z3.number().nullable(),
    sizes: z3.array(z3.number().int()),
  }),
  valibot: v.object({
    orderId: v.pipe(v.number(), v.integer(), v.minValue(1)),
    price: v.number(),
    placedAt: v.date(),
    serial: v.bigint(),
    paid: v.boolean(),
    state: v.optional(v.picklist(['new', 'sent']), 'new'),
    note: v.optional(v.string()),
    discount: v.nullable(v.number()),
    sizes: v.array(v.pipe(v.number(), v.integer())),
  }),
  ArkType: type({
    orderId: 'number.integer >= 1',
    price: 'number',
    placedAt: 'Date',
    serial: 'bigint',
    paid: 'boolean',
    state: "'new' | 'sent' = 'new'",
    'note?': 'string',
    discount: 'number | null',
    sizes: 'number.integer[]',
  }),
};

const CSV = `Sizes;ORDER_ID;Price;Placed at;Serial;Paid;State;Note;Discount
1|2;1;1.234,50;25.03.2020;9007199254740993;yes;sent;007;0,5
3;2;12,5;01.04.2020;5;no;;;
3;0;1;01.04.2020;5;no;lost;;
3;0;cheap;01.04.2020;5;no;;;
`;

const csv = (text, options) => readAll(csvReader(fileOf('a.csv', text), options));
const fieldsOf = ({ why }) => [...why.matchAll(/(?:^|; )([\w.]+): /g)].map(([, field]) => field).sort();

describe.each(Object.entries(ORDERS))('a schema of %s', (_name, row) => {
  it('matches columns and reads cells as a row class does, and names the fields of a reject', async () => {
    const { items, bad } = await csv(CSV, { row });
    expect(items).toStrictEqual([
      {
        orderId: 1,
        price: 1234.5,
        placedAt: new Date('2020-03-25'),
        serial: 9007199254740993n,
        paid: true,
        state: 'sent',
        note: '007',
        discount: 0.5,
        sizes: [1, 2],
      },
      {
        orderId: 2,
        price: 12.5,
        placedAt: new Date('2020-04-01'),
        serial: 5n,
        paid: false,
        state: 'new',
        discount: null,
        sizes: [3],
      },
    ]);
    expect(bad.map(fieldsOf)).toEqual([
      ['orderId', 'state'],
      ['orderId', 'price'],
    ]);
  });

  it('needs the column of a nullable property, and not that of an optional one', async () => {
    const header = 'orderId,price,placedAt,serial,paid,sizes';
    const { failure } = await attempt(csvReader(fileOf('a.csv', `${header}\n1,2,2020-01-01,3,true,4\n`), { row }));
    expect(failure.message).toContain('has no column "discount". ');
  });

  it('describes parameters for forms and OpenAPI', () => {
    const { properties, required } = JSON.parse(JSON.stringify(parametersSchema(row)));
    expect(properties).toEqual({
      orderId: { type: 'integer', minimum: 1 },
      price: { type: 'number' },
      placedAt: { type: 'string', format: 'date-time' },
      serial: { type: 'string', format: 'int64' },
      paid: { type: 'boolean' },
      state: { type: 'string', enum: ['new', 'sent'], default: 'new' },
      note: { type: 'string' },
      discount: { type: 'number' },
      sizes: { type: 'array', items: { type: 'integer' } },
    });
    expect(required.sort()).toEqual(['discount', 'orderId', 'paid', 'placedAt', 'price', 'serial', 'sizes']);
  });
});

describe('what only a schema can say', () => {
  it('gives its output, and reads titles, decimals and ISO dates', async () => {
    const rows = [
      z
        .object({
          code: z.string().meta({ title: 'Artikel' }),
          day: z.iso.date(),
          amount: z.string().meta({ format: 'decimal' }),
        })
        .transform(({ code, ...rest }) => ({ sku: code.toUpperCase(), ...rest })),
      v.pipe(
        v.object({
          code: v.pipe(v.string(), v.title('Artikel')),
          day: v.pipe(v.string(), v.trim(), v.isoDate()),
          amount: v.pipe(v.string(), v.decimal()),
        }),
        v.transform(({ code, ...rest }) => ({ sku: code.toUpperCase(), ...rest })),
      ),
    ];
    rows.push(
      type({
        code: type('string').configure({ title: 'Artikel' }),
        day: 'string.date.iso',
        amount: type('string').configure({ format: 'decimal' }),
      }).pipe(({ code, ...rest }) => ({ sku: code.toUpperCase(), ...rest })),
    );
    for (const row of rows) {
      const { items } = await csv('Artikel;day;amount\nab;31.12.2020;1.234,50\n', { row });
      expect(items).toEqual([{ sku: 'AB', day: '2020-12-31', amount: '1234.50' }]);
    }
  });

  it('converts nested and recursive objects, and runs each transform once', async () => {
    const Part = z.object({
      weight: z.number().transform((grams) => grams / 1000),
      get parts() {
        return z.array(Part).optional();
      },
    });
    const row = z.object({ made: z.date(), part: Part, extra: z.looseObject({ a: z.int() }).optional() });
    const lines = [
      '{"made":"2020-01-02","part":{"weight":"2000","parts":[{"weight":500}]},"extra":{"a":1,"b":2}}',
      '{"made":"2020-01-02","part":{"weight":1,"parts":[{"weight":"heavy"}]}}',
    ];
    const { items, bad } = await readAll(jsonLinesReader(fileOf('a.jsonl', lines.join('\n')), { row }));
    const made = new Date('2020-01-02');
    expect(items).toEqual([{ made, part: { weight: 2, parts: [{ weight: 0.5 }] }, extra: { a: 1, b: 2 } }]);
    expect(bad.map(fieldsOf)).toEqual([['part.parts.0.weight']]);

    const xml = '<r><i><made>2020-01-02</made><part><weight>3000</weight></part></i></r>';
    const fromXml = await readAll(xmlReader(fileOf('a.xml', xml), { row, element: 'i' }));
    expect(fromXml.items).toEqual([{ made, part: { weight: 3 } }]);
  });

  it.each([
    ['an asynchronous rule', z.object({ a: z.string().refine(async () => true) }), {}, /asynchronous/],
    ['a rule that throws', z.object({ a: z.string().transform(BigInt) }), {}, /threw an error/],
    ['a union', z.union([z.object({ a: z.string() }), z.object({ b: z.string() })]), {}, /one object/],
    ['sorted properties and no header', type({ z: 'string', a: 'string' }), { header: false }, /Set columns/],
    ['another library', { '~standard': { version: 1, vendor: 'other', validate() {} } }, {}, /Standard JSON Schema/],
  ])('fails the step for %s', async (_what, row, options, message) => {
    await expect(async () => csv('a,z\nx,y\n', { row, ...options })).rejects.toThrow(message);
  });
});

describe('parameters', () => {
  it('are converted from text, stored with their defaults, and transformed once through a restart', async () => {
    let serial = 0;
    const seen = [];
    const parameters = z.object({
      region: z.string().toUpperCase(),
      day: z.date(),
      cents: z.number().transform((euros) => euros * 100),
      tags: z.string().transform((text) => text.split('+')),
      batch: z.int().default(() => ++serial),
    });
    const builder = job('report', { parameters, identifying: ['region'] }).step('look', (step) =>
      step.tasklet((run) => {
        seen.push(run.parameters);
        if (seen.length === 1) throw new Error('not yet');
      }),
    );
    const { run, restart, launcher } = await startJobs([builder]);
    const given = { region: 'eu', day: '2020-03-04', cents: '12', tags: 'a+b' };
    const failed = await run('report', { parameters: given });
    const { batch } = failed.parameters;
    expect(failed.parameters).toEqual({ region: 'EU', day: '2020-03-04T00:00:00.000Z', cents: 12, tags: 'a+b', batch });
    expect((await restart(failed.id)).status).toBe('COMPLETED');
    const expected = { region: 'EU', day: new Date('2020-03-04'), cents: 1200, tags: ['a', 'b'], batch };
    expect(seen).toEqual([expected, expected]);
    expect(batch).toBeTypeOf('number');

    await expect(launcher.launch('report', { parameters: { ...given, region: 'Eu' } })).rejects.toThrow(/completed/);
    await expect(launcher.launch('report', { parameters: { ...given, cents: 'x', more: 1 } })).rejects.toThrow(
      /more: no such parameter.*cents: Invalid input/,
    );
  });
});
