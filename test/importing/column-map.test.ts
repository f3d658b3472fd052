import { IsInt, IsOptional, IsString } from 'class-validator';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { fileReader } from '../../src/files.js';
import { rowSchemaOf } from '../../src/schema/row-schema-of.js';
import { suggestColumns } from '../../src/schema/rows/suggest-columns.js';
import { fileOf, readAll } from '../readers/reading.js';
import { row, workbook } from '../readers/workbook.js';

class Person {
  @IsInt() id!: number;
  @IsString() city!: string;
  @IsOptional() @IsString() job?: string;
}
const person = z.object({ id: z.number().int(), city: z.string(), job: z.string().optional() });

const itemsOf = async (content, options, name = 'in.csv') =>
  (await readAll(fileReader(fileOf(name, await content), options))).items.map((item) => ({ ...item }));

describe.each([
  ['a class', Person],
  ['zod', person],
])('columnMap with %s', (_, type) => {
  const columnMap = { 'Staff no': 'id', job: 'city', city: 'job' };

  test.each([
    ['in.csv', 'city,Staff no,job\nCook,1,Oslo\n'],
    ['in.json', '[{"city":"Cook","Staff no":1,"job":"Oslo"}]'],
    ['in.xml', '<all><one><city>Cook</city><id>1</id><job>Oslo</job></one></all>'],
    ['in.xlsx', workbook({ A: row('city', 'Staff no', 'job') + row('Cook', '1', 'Oslo') })],
  ])('renames and swaps the columns of %s', async (name, content) => {
    const options = { row: type, columnMap: JSON.stringify(columnMap), recordElement: 'one' };
    expect(await itemsOf(content, options, name)).toEqual([{ id: 1, city: 'Oslo', job: 'Cook' }]);
  });
});

test.each([
  ['wins over a column of the same name', 'id,No,city\n1,2,Oslo', { No: 'id' }, { id: 2, city: 'Oslo' }],
  ['leaves a column out', 'id,city,job\n1,Oslo,x', { job: null }, { id: 1, city: 'Oslo' }],
  ['picks one of two namesakes', 'id,city,city\n1,Rome,Oslo', { city_2: 'city' }, { id: 1, city: 'Oslo' }],
  ['may have names for other files', 'B,city\n1,Oslo', { A: 'id', B: 'id' }, { id: 1, city: 'Oslo' }],
  ['takes any name as text', '__proto__,city\n1,Oslo', '{"__proto__":"id"}', { id: 1, city: 'Oslo' }],
])('columnMap %s', async (_, csv, columnMap, item) => {
  expect(await itemsOf(csv, { row: Person, columnMap })).toEqual([item]);
});

test.each([
  [{ Titel: 'job' }, 'columnMap names "Titel", but the columns of in.csv are "id", "city", "Title"'],
  [{ Title: 'jobs' }, `columnMap names "jobs", but the job's columns are "id", "city", "job"`],
  [{ Title: 'id', city: 'id' }, 'has no column "city"'],
  [{ Title: 'city', city: 'city' }, 'more than one column for "city"'],
  ['Title=job', 'columnMap must be a JSON object'],
  [{ Title: 3 }, 'columnMap must be a JSON object'],
])('the columnMap %j is refused', async (columnMap, message) => {
  await expect(itemsOf('id,city,Title\n1,Oslo,Cook', { row: Person, columnMap })).rejects.toThrow(message);
});

test('without a row, columnMap renames the properties', async () => {
  const csv = 'A,B,C\n1,2,3\n';
  expect(await itemsOf(csv, { columnMap: { A: 'x', B: '' } })).toEqual([{ x: '1', C: '3' }]);
  await expect(itemsOf(csv, { columnMap: { A: 'C' } })).rejects.toThrow('two columns named "C"');
  await expect(itemsOf(csv, { columnMap: { D: 'x' } })).rejects.toThrow('columnMap names "D"');
  await expect(itemsOf('[{"A":1}]', { columnMap: { A: 'x' } }, 'in.json')).rejects.toThrow('columnMap can rename');
});

test('a suggestion needs a likeness that has no rival, and cells that can fit', () => {
  const suggest = (...columns) =>
    Object.fromEntries(
      suggestColumns(
        rowSchemaOf(Person).fields,
        columns.map(([name, cell]) => ({ name, cells: [cell] })),
      ),
    );
  expect(suggest(['Emp #', '7'], ['homeTown', 'Oslo'], ['Salary', '9'])).toEqual({ 'Emp #': 'id', homeTown: 'city' });
  expect(suggest(['Home city', 'Oslo'], ['Work city', 'Rome'], ['Staff ID', 'abc'])).toEqual({});
});
