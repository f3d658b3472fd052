import { IsString } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { csvReader } from '../../src/connectors/files/formats/csv/csv-reader.js';
import { readAll } from '../readers/reading.js';
import { Employee, fileOf, linesOf, read } from './support.js';

const HEADER = 'id,name,joiningYear,terminationYear';
const ONE_BLANK_LINE = 'in.csv: left out 1 blank line';

describe('a header further down', () => {
  it.each([
    ['words over values', 'name,age\nAnn,31\n\ncity,size\nOslo,7\n', 'line 4 ("city, size")'],
    ['a title above it', 'name,age\nAnn,31\n,\nCities,\ncity,size\nOslo,7\n', 'line 5 ("city, size")'],
    ['a name of the first', 'name,city\nAnn,Oslo\n\nname,team\nBo,Red\n', 'line 4 ("name, team")'],
    ['values under it', 'name,city\nAnn,Oslo\n\nitem,price\nPen,1.5\n', 'line 4 ("item, price")'],
    ['many rows above it', `n,v\n${linesOf(20_000, (n) => `${n},x`)}\nk,w\n1,y\n`, 'line 20003 ("k, w")'],
  ])('is told by %s', async (_, text, where) => {
    expect((await read(text)).warnings).toEqual([
      expect.stringContaining(`${where} looks like the header of another`),
      ONE_BLANK_LINE,
    ]);
  });

  it('is told after a restart just above it', async () => {
    const { warnings } = await readAll(csvReader(fileOf('a,b\nx,1\n\nc,d\ny,2\n')), { size: 1, restart: true });
    expect(warnings).toEqual([expect.stringContaining('line 4 ("c, d")'), ONE_BLANK_LINE]);
  });

  it.each([
    'name,age\nAnn,31\n\nBo,32\nCy,unknown\n',
    'name,age\nAnn,31\n\nBo,N/A\nCy,33\n',
    'name,city,age\nAnn,Oslo,31\n\nBo,Rome,\nCy,Bern,33\n',
    'name,city\nAnn,Oslo\n\nBo,Rome\nCy,Bern\n',
    'name,from,to\nAnn,2001,2005\n\nBo,2010,2011\n',
    'name,age\r\r\nAnn,31\r\r\nBo,unknown\r\r\nCy,33\r\r\n',
    'name,age\n"Ann\nLee",31\nBo,unknown\n',
    'name,city\n\nAnn,Oslo\nname,Rome\n',
  ])('is not seen in %j', async (text) => {
    const { said, rejects } = await read(text);
    expect([said, rejects]).toEqual([expect.stringMatching(/^(in.csv: left out \d blank lines?)?$/), []]);
  });

  it('in another order fails a row class of texts, and is pointed out without one', async () => {
    class Person {
      @IsString() name: string;
      @IsString() city: string;
    }
    const text = 'name,city\nAnn,Oslo\ncity,name\nRome,Bo\n';
    await expect(read(text, { row: Person })).rejects.toThrow('line 3 is a header with the columns in another order');
    expect((await read(text)).said).toContain('line 3 is a header with the columns in another order');
  });

  it('is known behind the byte-order mark of a joined file', async () => {
    const file = '\ufeff"a","b"\n"x","y"\n';
    expect((await read(file + file)).said).toContain('line 3 repeats the header');
  });
});

describe('a table that is lined up with spaces', () => {
  it.each([
    'id  name     city\n1   Ann Lee  Oslo\n22  Bo       Rome\n',
    '  name age\n1  Ann  31\n2   Bo   7\n',
    'name  city\nAnn   Oslo\n',
  ])('is pointed out in %j', async (text) => expect((await read(text)).said).toContain('lined up with spaces'));

  it.each([
    'Full name\nAnna Lee\nBodo Ek\n',
    'Full name\nAnn  Lee\nBo Ek\nCyrus Oz\n',
    'when\n2020-01-01  10:00\n2020-01-02  11:00\n2020-01-03  12:00\n',
    'a   x,b\n1   y,2\n',
  ])('is not seen in %j', async (text) => expect((await read(text)).warnings).toEqual([]));
});

describe('another format', () => {
  it.each([
    ['[{"id":"1","name":"Ann"}]', 'JSON'],
    ['\n[\n  {\n    "id": "1"\n  }\n]\n', 'JSON'],
    ['{"id":"1"}\n{"id":"2"}\n', 'JSON'],
    ['<?xml version="1.0"?>\n<all/>', 'XML'],
    ['<all>\n  <e id="1"/>\n</all>', 'XML'],
    ['<!DOCTYPE html><html>', 'a web page'],
    ['PK\x03\x04', 'a zip archive or an xlsx workbook'],
  ])('is named: %j', async (text, kind) => {
    for (const options of [{}, { row: Employee }, { row: Employee, delimiter: '|' }]) {
      await expect(read(text, options)).rejects.toThrow(`in.csv is ${kind}`);
    }
  });

  it('may stand in the cells of a file without a header', async () => {
    expect((await read('{"a":1}\tx\n{"a":2}\ty\n', { header: false })).rows[1]).toEqual(['{"a":2}', 'y']);
  });
});

describe('a file that has lost its line breaks', () => {
  it.each([
    ['values', `${HEADER}1,Ann,2010,2,Bo,2011,`, {}],
    ['quotes', '"id","name"1,"Ann"2,"Bo"', {}],
    ['a column that runs into a value', `${HEADER}E1,Ann,soon,`, { row: Employee }],
    ['a column that is not used', `${HEADER},note1,Ann,2010,,x2,Bo,2011,,y`, { row: Employee }],
    ['too many cells', 'a,'.repeat(20_000), {}],
  ])('fails by its %s', async (_, text, options) => {
    await expect(read(text, options)).rejects.toThrow('--data-binary');
  });

  it('gets a warning where the line may be a header, or a record', async () => {
    expect((await read('name,cityAnn,OsloBo,Rome')).said).toContain('--data-binary');
    expect((await read('1,Ann,2010,2,Bo,2011,', { row: Employee, header: false })).said).toContain('--data-binary');
    expect((await read(HEADER, { row: Employee })).items).toEqual([]);
    expect((await read('land,2004,2005')).items).toEqual([]);
    expect((await read('1,Ann,2010', { header: false })).warnings).toEqual([]);
  });
});

describe('a header that has no name for the row names', () => {
  it.each([',', '\t', ' '])('is explained, and read with columns (%j)', async (delimiter) => {
    const text = '"id","name","joiningYear"\n"1",7,"Ann",2010\n"2",8,"Bo",2011\n'.replaceAll(',', delimiter);
    const advice = 'set columns to a name for each cell, such as "row,id,name,joiningYear"';
    for (const options of [{}, { row: Employee }]) {
      const { rejects, said } = await read(text, options);
      expect(rejects).toEqual([2, 3].map((line) => [line, expect.stringContaining(advice)]));
      expect(said).toContain(advice);
    }
    const { items } = await read(text, { row: Employee, columns: 'row,id,name,joiningYear' });
    expect(items).toMatchObject([{ id: '7', joiningYear: 2010 }, { name: 'Bo' }]);
  });

  it('is not presumed when some rows fit', async () => {
    expect((await read('a,b\n1,2,3\n4,5,6\n7,8\n')).warnings).toEqual([]);
  });
});
