import { IsInt, IsString } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { csvRanges, csvReader, xlsxReader } from '../../src/files.js';
import { fileOf as namedFileOf, readAll } from '../readers/reading.js';
import { row, workbook } from '../readers/workbook.js';
import { Employee, fileOf, linesOf, newRun, NO_BUDGET, read, readFile } from './support.js';

const ONE_BY_ONE = { size: 1, restart: true };
const leftOut = (warnings) => warnings.filter((warning) => warning.includes(': left out '));
const sheetOf = async (text) => {
  const rows = text.split('\n').map((line) => row(...line.split(',')));
  return namedFileOf('in.xlsx', await workbook({ A: rows.join('') }));
};

describe('rows that look like records', () => {
  it.each([
    [
      'notes that begin halfway',
      'name,city,team,\nAl,Oslo,red,\nBo,Rome,red,\nCy,Bern,tan,moved\nDi,Riga,tan,left\nEd,Lima,red,left',
      5,
    ],
    ['rows that get wider', 'id,name\n1,Al\n2,Bo\n3,Cy,x\n4,Di,x\n5,Ed,x', 5],
    ['rows that get much wider', 'name,city\nAl,Oslo\nBo,Rome\nCy,Bern,a,b,c\nDi,Riga,d,e,f\nEd,Lima,g,h,i', 5],
    ['a short header', 'id,name\n1,Al,x,y\n2,Bo,x,y', 2],
    ['a word among numbers', 'name,age\nAl,3\nBo,4\nCy,5\nDi,few,x\nEd,6,x\nFay,7,x\nGus,8,x', 7],
    ['a short table above a long one', 'a,b,c\n1,2,3\n\nw,x,y,z\n1,2,3,4\n1,2,3,4\n1,2,3,4', 5],
  ])('are not taken for titles with %s', async (_, text, count) => {
    for (const reader of [
      csvReader(fileOf(`Staff list\n\n${text}`)),
      xlsxReader(await sheetOf(`Staff list\n\n${text}`)),
    ]) {
      const { origins } = await readAll(reader);
      expect([origins.length, origins[0].line]).toEqual([count, 4]);
    }
  });

  it('are not taken for titles in one column with notes', async () => {
    const text = 'id\n1\n2\n3,x\n4,x\n5,x';
    for (const reader of [csvReader(fileOf(text), { delimiter: ',' }), xlsxReader(await sheetOf(text))]) {
      expect((await readAll(reader)).origins.map(({ line }) => line)).toEqual([2, 3, 4, 5, 6]);
    }
  });

  it('are read under the first of two headers that fit a row class', async () => {
    const text = 'id,name,joiningYear\n1,Al,2010\nid,name,joiningYear,terminationYear\n2,Bo,2011,2012\n';
    const { lines, rejects } = await read(text, { row: Employee });
    expect([lines, rejects.map(([line]) => line)]).toEqual([[2], [3, 4]]);
  });

  it('fail the step when the header was sorted in among them', async () => {
    const text = 'E1,Al,2010\nid,name,joiningYear\nx2,Bo,2011\n';
    await expect(read(text, { row: Employee })).rejects.toThrow(/line 1 looks like a record.*set skipLines to 1/);
    expect((await read(text, { row: Employee, skipLines: 1 })).lines).toEqual([3]);
  });
});

describe('what is left out', () => {
  const text = `Staff\n# made in May\n\nid,name\n${linesOf(4, (n) => `${n},Al\n\n${n},Bo\nid,name`)}\n,\n`;
  const counts = 'in.csv: left out 1 title line, 1 comment, 7 blank lines, 4 repeated headers';

  it('is counted once, however often the reader restarts', async () => {
    for (const how of [{}, ONE_BY_ONE, { size: 3, restart: true }]) {
      const { items, warnings } = await readAll(csvReader(fileOf(text)), how);
      expect([items.length, leftOut(warnings)]).toEqual([8, [counts]]);
    }
  });

  it.each([1, 2, 5, 50])('is counted once over %i ranges', async (count) => {
    const file = fileOf(text);
    const ranges = JSON.parse(JSON.stringify(await csvRanges(file, count)));
    const results = await Promise.all(ranges.map((range) => readAll(csvReader(file, { range }), ONE_BY_ONE)));
    expect(results.flatMap(({ items }) => items)).toHaveLength(8);
    expect(results.flatMap(({ warnings }) => leftOut(warnings))).toEqual([counts]);
  });

  it('is counted on a sheet', async () => {
    const { items, warnings } = await readAll(xlsxReader(await sheetOf(text)), ONE_BY_ONE);
    expect(items).toHaveLength(8);
    expect(leftOut(warnings)).toEqual(['in.xlsx: left out 1 title row, 1 comment, 5 blank rows, 4 repeated headers']);
  });

  it('includes the lines of skipLines', async () => {
    const { warnings } = await read('x\n\ny\n\na,b\n1,2\n', { skipLines: 3 });
    expect(warnings).toEqual(['in.csv: left out 3 title lines, 1 blank line']);
  });

  it('does not include a row like the header when header is true', async () => {
    expect((await read('a,b\n1,2\na,b\n', { header: true })).lines).toEqual([2, 3]);
  });
});

describe('a second table of the same width', () => {
  const first = 'name,age,rent\nAl,31,5\nBo,32,6\n';

  it.each([
    ['a blank row', '\ncity,size,rank\n', 5],
    ['a title', '\nCities,,\nCity,Size,Rank\n', 6],
    ['nothing', 'city,size,rank\n', 4],
    ['the same names in another order', 'age,name,rent\n', 4],
  ])('is rejected under %s, until the first header returns', async (_, between, headerLine) => {
    const text = `${first}${between}Oslo,7,1\nRome,8,2\nname,age,rent\nCy,33,7\n`;
    const file = fileOf(text);
    const ranges = await csvRanges(file, 20);
    const inRanges = await Promise.all(ranges.map((range) => readAll(csvReader(file, { range }))));
    const whole = await readAll(csvReader(file), ONE_BY_ONE);
    const sheet = await readAll(xlsxReader(await sheetOf(text)), ONE_BY_ONE);
    for (const results of [inRanges, [whole], [sheet]]) {
      const names = results.flatMap(({ items }) => items.map(({ name }) => name));
      expect(names.filter((name) => name !== 'Cities')).toEqual(['Al', 'Bo', 'Cy']);
      const reasons = results.flatMap(({ bad }) => bad.map(({ why }) => why));
      expect(reasons).toEqual(
        Array(3).fill(expect.stringMatching(`another table, which begins on \\w+ ${headerLine}$`)),
      );
    }
    expect((await readFile(file, { header: true })).rejects).toEqual([]);
  });

  it.each([
    ['name,city\nAl,Oslo\n\nteam,colour\nReds,Red\n', 4],
    ['Name,Age\nAl,31\nCity,Size\nOslo,7\n', 3],
  ])('is pointed out where there is one sign of it: %j', async (text, line) => {
    const { said, rejects } = await read(text);
    expect([said, rejects]).toEqual([expect.stringMatching(`line ${line} .* header of another table`), []]);
  });

  it('is not presumed from one word that the row class rejects, but from one that it takes', async () => {
    class Priced {
      @IsString() name: string;
      @IsInt() price: number;
    }
    class Labelled {
      @IsString() name: string;
      @IsString() price: string;
    }
    for (const text of ['name,price\ncup,3\nmug,free\njug,5\n', 'name,price\nCup,3\nJug,5\nmug,free\n']) {
      const { said, rejects } = await read(text, { row: Priced });
      expect([said, rejects.length]).toEqual(['', 1]);
      expect((await readAll(xlsxReader(await sheetOf(text), { row: Priced }))).warnings).toEqual([]);
      expect((await read(text, { row: Labelled })).said).toContain('header of another table');
    }
  });

  it('is not presumed from a record with bad values', async () => {
    const text = 'id,name,joiningYear,terminationYear\nE1,Al,2010,2011\n\nE2,Bo,soon,late\nE3,Cy,2010,2012\n';
    expect((await read(text, { row: Employee })).lines).toEqual([2, 5]);
  });
});

describe('columns that are lined up with spaces', () => {
  it.each([
    ['id  name     city\n1   Ann Lee  Oslo\n22           Rome\n', { id: '22', name: '', city: 'Rome' }],
    ['  name age\n1  Ann  31\n2   Bo   7\n', { column1: '2', name: 'Bo', age: '7' }],
    ['first name  rent\nMaria Anne   1,5\nJonas Ek    12,5\n', { 'first name': 'Jonas Ek', rent: '12,5' }],
    ['Rents in May\n\nname  rent\n----  ----\nAl       1\nBo      12\n', { name: 'Bo', rent: '12' }],
  ])('are cut in %j', async (text, second) => {
    const { items, rejects } = await read(text);
    expect([items.length, items[1], rejects]).toEqual([2, second, []]);
  });

  it('reject a line that runs across a gap, and are one column with a delimiter', async () => {
    const text = `name   age\n${linesOf(400, () => 'Al     31')}Maximilian 5\nBo Ek  7\n`;
    const { items, rejects } = await read(text);
    expect([items.at(-1), rejects]).toEqual([{ name: 'Bo Ek', age: '7' }, [[402, expect.stringContaining('across')]]]);
    expect((await read(text, { delimiter: 'tab' })).rows[0]).toEqual(['Al     31']);
  });

  it('are pointed out when they are too uneven to cut', async () => {
    expect((await read('name  city\nMaximilian  Oslo\nBo  Reykjavik\n')).said).toContain('lined up with spaces');
  });
});

describe('an empty surplus cell', () => {
  it.each(['a;b;c\n1;x;y;\n2;x;y;\n3;x;\n', 'a,b\n1,x\n2,y,,\n3,z\n'])('is dropped in %j', async (text) => {
    const { rows, said, origins } = await read(text);
    expect(rows.map(([first]) => first)).toEqual(['1', '2', '3']);
    expect(origins[1].row.cells).toEqual(rows[1]);
    expect(said).toContain('those are empty, and were left out');
  });

  it.each(['a,b,c\nx,y,\nLee,Al,y,\nx,y,z\n', 'a,b\nAl,Oslo\nLee, Bo,\n', 'a,b\nAl,3\nLee,Bo,\n'])(
    'is rejected where the row may be shifted: %j',
    async (text) => expect((await read(text)).rejects).toEqual([[3, expect.stringContaining('fields')]]),
  );
});

it('a checkpoint without an account goes on under the header that it began with', async () => {
  const file = fileOf('id,name\n1,Al\n2,Bo\n3,Cy,x\n4,Di,x\n5,Ed,x\n');
  const { size, sha256 } = file;
  const position = { encoding: 'utf-8', markBytes: 0, offset: 0, skip: 25, line: 5 };
  const reader = csvReader(file);
  await reader.open({ size, sha256, ...position, layout: '4,"', conventions: {} }, newRun());
  const batch = await reader.read(9, NO_BUDGET);
  expect(batch.items.map((_, index) => batch.origin(index).raw)).toEqual(['4,Di,x', '5,Ed,x']);
  expect(reader.checkpoint().account).toBeUndefined();
  await reader.close();
});
