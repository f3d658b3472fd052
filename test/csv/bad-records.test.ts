import { describe, expect, it } from 'vitest';
import { Employee, linesOf, read } from './support.js';

const HEADER = 'id,name,joiningYear,terminationYear\n';
const employees = (count, changed) => HEADER + linesOf(count, (n) => changed[n + 2] ?? `${n},Ann,2010,`);

describe('a bad record costs only itself', () => {
  it('is rejected with its line, raw text and reason', async () => {
    const text = `${HEADER}1,"A\nB",2010,\n\n2,,soon,\n3,C,2010\n4,D, E,2010,\n5,F,1800,\n${HEADER}6,G,2011,2012`;
    const { rows, rejects, origins } = await read(text, { row: Employee });
    expect(rows).toEqual([
      ['1', 'A\nB', 2010, null],
      ['6', 'G', 2011, 2012],
    ]);
    expect(rejects).toEqual([
      [5, 'joiningYear: "soon" is not a whole number; name: should not be empty'],
      [6, 'has 3 fields, but the file has 4 columns'],
      [7, 'has 5 fields, but the file has 4 columns'],
      [8, 'joiningYear: must not be less than 1900'],
      [9, 'repeats the header'],
    ]);
    expect(origins[0]).toEqual({
      file: 'in.csv',
      line: 2,
      raw: '1,"A\nB",2010,',
      row: { columns: HEADER.trim().split(','), cells: ['1', 'A\nB', '2010', ''], delimiter: ',' },
    });
  });

  it.each([
    ['is never closed', { 9000: '1,"Bo,2010,' }, [9000]],
    ['is in the first row', { 2: '1,"Bo,2010,' }, [2]],
    ['is followed by a quoted cell', { 9000: '1,"Bo,2010,', 9005: '2,"Lee, Al",2010,' }, [9000]],
    ['has text after it', { 9000: '1,"Bo" Ek,2010,' }, [9000]],
    ['meets another', { 50: '1,"Bo,2010,', 15_000: '2,"Al,2010,' }, [50, 15_000]],
    ['is closed by an inch mark', { 50: '1,"Bo,2010,', 60: '2,Al 5",2010,' }, [50]],
    ['is closed in another column', { 50: '1,"Bo,2010,', 51: '2",Al,2010,' }, [50]],
  ])('when its stray quote %s', async (_, changed, lines) => {
    const { items, rejects, origins } = await read(employees(20_000, changed), { maxRecordLength: 100_000 });
    expect(rejects).toEqual(lines.map((line) => [line, expect.stringContaining('quote')]));
    expect(items).toHaveLength(20_000 - lines.length);
    expect(origins[lines[0] - 2].raw).toBe(changed[lines[0]]);
  });

  it('but two lines that may be one record stay one, with a warning', async () => {
    const { items, said } = await read(employees(5, { 3: '1,"Bo,2010,', 4: '2,Al",2010,' }));
    expect(items).toHaveLength(4);
    expect(said).toContain('lines 3 to 4 are one record by their quotes');
  });

  it('when it spans lines and has a field too many', async () => {
    const { rejects, lines } = await read(`${HEADER}1,"A\nB\nC",2010,,x\n2,D,2010,\n3,E,2010,\n`);
    expect([rejects, lines]).toEqual([[[2, 'has 5 fields, but the file has 4 columns']], [5, 6]]);
  });

  it.each(['Ann', 'Zoë'])('when it has a bad byte among rows of %s', async (name) => {
    const good = Buffer.from(linesOf(20_000, (n) => `${n},${name}`));
    const bytes = Buffer.concat([Buffer.from('id,name\n'), good, Buffer.from('x,B\xffo\n', 'latin1'), good]);
    const { items, rejects, origins } = await read(bytes);
    expect(rejects).toEqual([[20_002, expect.stringMatching(/not valid utf-8.*set encoding/)]]);
    expect(origins[20_000].raw).toBe('x,B\\xFFo');
    expect(items.filter((item) => item.name === name)).toHaveLength(40_000);
  });
});

describe('limits', () => {
  it.each([2000, 3_000_000])('rejects a record of %i characters, and keeps only its start', async (length) => {
    const { rejects, lines, origins } = await read(employees(30_000, { 20_000: 'x'.repeat(length) }), {
      maxRecordLength: 1500,
    });
    expect(rejects).toEqual([[20_000, 'is longer than the limit of 1500 characters']]);
    expect([origins[19_998].raw.length, lines.length, lines.at(-1)]).toEqual([1000, 29_999, 30_001]);
  });

  it('rejects a row of countless cells', async () => {
    const { rejects, items } = await read(`a,b\n1,2\nx${','.repeat(100_000)}\n3,4\n`);
    expect([rejects, items.length]).toEqual([[[3, expect.stringContaining('has more than')]], 2]);
  });

  it('refuses a header that is too wide, too long or broken', async () => {
    await expect(read(`${'a,'.repeat(20_000)}\n`)).rejects.toThrow('limit of 16384 columns');
    await expect(read('a'.repeat(20_000_000))).rejects.toThrow('line 1 is longer than the limit of 8388608');
    await expect(read('a,"b\n1,2\n')).rejects.toThrow('line 1: the header has a stray quote');
  });
});

describe('columns of a row class', () => {
  it('match in any order, case and word style, under a title', async () => {
    const text = 'Staff;2020;x;y;z\nJOINING_YEAR;Extra; Name* ;termination-year (YYYY);ID\n2010;x; Ann ;2012;007\n';
    const { items, said } = await read(text, { row: Employee });
    expect(items).toStrictEqual([
      Object.assign(new Employee(), { id: '007', name: 'Ann', joiningYear: 2010, terminationYear: 2012 }),
    ]);
    expect(said).toContain('did not use the column "Extra"');
    expect(said).toMatch(/read the columns .*"JOINING_YEAR" as joiningYear/);
    expect(said).toContain('name: spaces around the text were left out. Set trim');
  });

  it('must be there when required, and only once', async () => {
    const readAs = (text) => read(text, { row: Employee });
    await expect(readAs('id,nom,joiningYear\n1,A,2010\n')).rejects.toThrow(
      'in.csv has no column "name". Its columns are "id", "nom", "joiningYear".',
    );
    await expect(readAs('1,Ann,2010,\n')).rejects.toThrow('set header to false');
    await expect(readAs('id,name,name,joiningYear\n')).rejects.toThrow('more than one column for "name"');
    await expect(readAs('\n')).rejects.toThrow('in.csv is empty');
    expect((await readAs('id,name,joiningYear\n')).said).toContain('no column "terminationYear", which is optional');
  });

  it('lose the apostrophes of a download of rejects, and no others', async () => {
    const rows = `'=1,'t Hooft,2010,,why\n'-2,'@Bo,2010,,why\n`;
    const download = await read(`\ufeff${HEADER.trim()},error\n${rows}`, { row: Employee });
    expect(download.rows.map((row) => row.slice(0, 2))).toEqual([
      ['=1', "'t Hooft"],
      ['-2', '@Bo'],
    ]);
    expect(download.said).toContain('took off the apostrophe');
    expect((await read(`${HEADER.trim()},note\n${rows}`, { row: Employee })).items[0].id).toBe("'=1");
  });
});
