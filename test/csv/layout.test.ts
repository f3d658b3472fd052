import { validateSync } from 'class-validator';
import { describe, expect, it } from 'vitest';
import { CsvParameters } from '../../src/connectors/files/formats/csv/csv-parameters.js';
import { columnsOf } from '../../src/schema/records/column-order.js';
import { Employee, linesOf, read } from './support.js';

/** The header and the rows, with | between cells and / between rows. */
async function table(text, options?) {
  const { items, rejects } = await read(text, options);
  expect(rejects).toEqual([]);
  const columns = columnsOf(items[0]);
  return [columns, ...items.map((item) => columns.map((name) => item[name]))].map((row) => row.join('|')).join(' / ');
}

describe('with no hints', () => {
  it.each([
    ['semicolons and decimal commas', 'a;b\n1,5;2,5\n3,5;4\n', 'a|b / 1,5|2,5 / 3,5|4'],
    ['a comma in every row', 'name;price, EUR\nx;1,5\ny;2,5\n', 'name|price, EUR / x|1,5 / y|2,5'],
    ['semicolons inside cells', 'id,tags\n1,a;b;c\n2,d;e;f\n3,g;h;i\n', 'id|tags / 1|a;b;c / 2|d;e;f / 3|g;h;i'],
    ['tabs', 'a\tb\nx, y\t2\n', 'a|b / x, y|2'],
    ['pipes', 'a|b\r1|2\r', 'a|b / 1|2'],
    ['a title over decimal commas', 'Sales, north\nitem;net\na;1,5\nb;2,5\n', 'item|net / a|1,5 / b|2,5'],
    ['carets', 'a^b\n1^2\n', 'a|b / 1|2'],
    ['colons', 'user:shell\nroot:sh\nann:zsh\n', 'user|shell / root|sh / ann|zsh'],
    ['spaces between numbers', 'x y\n1 2\n3 4\n', 'x|y / 1|2 / 3|4'],
    ['a sep line', 'sep=;\r\na,b;c\r\n1,2;3\r\n', 'a,b|c / 1,2|3'],
    ['mixed line ends', 'a,b\r\n1,2\n3,4\r5,6\r\r\n', 'a|b / 1|2 / 3|4 / 5|6'],
    ['blank rows', '\n,\na,b\n\n1,2\n , \n"",""\n3,4\n\x1a', 'a|b / 1|2 / 3|4'],
    ['spaces before quotes', 'a, b\n1, "x, y"\n', 'a|b / 1|x, y'],
    ['backslashes before quotes', 'a,b\n1,"say \\"hi\\", go"\n', 'a|b / 1|say "hi", go'],
    ['a path that ends in a backslash', 'a,b\n"C:\\",2\n', 'a|b / C:\\|2'],
    ['single quotes', "'a','b'\n'x, y','it''s'\n", "a|b / x, y|it's"],
    ['apostrophes that are no quotes', "a,b\n't Hooft,5'\n'007,x\n", "a|b / 't Hooft|5' / '007|x"],
    ['a quote inside a bare cell', 'a,b\n5" pipe,2\n', 'a|b / 5" pipe|2'],
    ['one column of names', 'Full name\nAnn Lee\nBo Ek\n', 'Full name / Ann Lee / Bo Ek'],
    ['one column with commas', 'name\nLee, Ann\nEk, Bo\nOz, Al\n', 'name / Lee, Ann / Ek, Bo / Oz, Al'],
    ['one column of decimals', 'amount\n1,5\n2,25\n3,5\n', 'amount / 1,5 / 2,25 / 3,5'],
    ['one column of times', 'time\n10:30\n11:45\n12:00\n', 'time / 10:30 / 11:45 / 12:00'],
    ['one column of lists', 'tags\na;b\nc\nd;e;f\ng\n', 'tags / a;b / c / d;e;f / g'],
    ['a title', 'Staff list\nname,city\nAnn,Oslo\n', 'name|city / Ann|Oslo'],
    ['a padded title', 'Staff,,\n,,\nAs of,2020-01-01,\nid,name,city\n1,Ann,Oslo\n', 'id|name|city / 1|Ann|Oslo'],
    ['a title with commas', 'Sales, north, 2020\nitem;n\na;1\nb;2\n', 'item|n / a|1 / b|2'],
    ['a title as wide as the table', 'Report,May\n\nid,name,n\n1,a,2\n2,b,3\n', 'id|name|n / 1|a|2 / 2|b|3'],
    ['many titles over few rows', 'A\nB\nC\nD\nE\nid,name,n\n1,a,2\n', 'id|name|n / 1|a|2'],
    ['comments', '# made by x, v2\n# units: m\nx,y\n1,2\n3,4\n', 'x|y / 1|2 / 3|4'],
    ['a header that starts with #', '#,name\n1,Ann\n2,Bo\n', '#|name / 1|Ann / 2|Bo'],
    ['years under a title', 'GDP,,\nland,2005,2004\nNO,1.5,2\nSE,3,4\n', 'land|2005|2004 / NO|1.5|2 / SE|3|4'],
    ['uneven years under a title', 'T,,,\nland,1990,2000,2015\nNO,1,2,3\n', 'land|1990|2000|2015 / NO|1|2|3'],
    ['settings above measurements', 'Run,7\nBy,Al\nt,v\n1,2\n3,4\n5,6\n', 't|v / 1|2 / 3|4 / 5|6'],
    ['a row of units', 't,v\ns,m\n1,2\n3,4\n5,6\n', 't|v / s|m / 1|2 / 3|4 / 5|6'],
    ['a header with an empty corner', ',x\nr1,a\nr2,b\n', 'column1|x / r1|a / r2|b'],
    ['a header with few names', 'id,,\n1,2,3\n4,5,6\n', 'id|column2|column3 / 1|2|3 / 4|5|6'],
    ['an unnamed last column of text', 'a,b,\nx,y,z\nu,v,w\n', 'a|b|column3 / x|y|z / u|v|w'],
    ['rows that are mostly empty', 'a,b,c,d\nx,,,\ny,,,\nz,p,q,r\n', 'a|b|c|d / x||| / y||| / z|p|q|r'],
    ['a last column that is always empty', 'a,b,c\nx,y,\nz,w,\nu,v,\n', 'a|b|c / x|y| / z|w| / u|v|'],
    ['a delimiter after each row', 'a,b\n1,2,\n3,4,\n', 'a|b / 1|2 / 3|4'],
    ['a delimiter after the header', 'a,b,\n1,2\n3,4\n', 'a|b|column3 / 1|2| / 3|4|'],
    ['empty last cells left out', 'a,b,c\np,q\nr,s\nt,u\nv,w,x\n', 'a|b|c / p|q| / r|s| / t|u| / v|w|x'],
    ['values that start with #', '#hex,name\n#fff,white\nnone,clear\n', '#hex|name / #fff|white / none|clear'],
    ['semicolons between prose', 'Name, first;City, land\nA, b;C, d\n', 'Name, first|City, land / A, b|C, d'],
    ['a comma and a tab', 'a,\tb\n1,\t2\n', 'a|b / 1|2'],
    ['double pipes', 'a||b||c\n1||||3\n', 'a|b|c / 1||3'],
    ['pipes around an empty cell', 'a||c\n1|2|3\n', 'a|column2|c / 1|2|3'],
    ['hashes', 'a#b\n1#x\n2#y\n', 'a|b / 1|x / 2|y'],
    ['one column with hashes', 'Order #\nA#1\nB#2\n', 'Order # / A#1 / B#2'],
    ['tabs and no quoting', 'n\tt\n1\t"Up" live\n2\t"A" or "B"\n', 'n|t / 1|"Up" live / 2|"A" or "B"'],
    ['quotes that are never doubled', 'a,b\n"5" x",1\n2,"6""\n"c, "d" e",3\n', 'a|b / 5" x|1 / 2|6" / c, "d" e|3'],
    ['Ctrl-Z after the last value', 'a,b\n1,"2"\x1a', 'a|b / 1|2'],
    ['two byte-order marks', '\ufeff\ufeff"a,x",b\n1,2\n', 'a,x|b / 1|2'],
    ['zero-width spaces around names', '\u200ba,b\u200b \n\u200b,\n1,2\u200b\n', 'a|b / 1|2\u200b'],
    ['quoted names between spaces', '"a" "b c"\n"x, y" "z"\n', 'a|b c / x, y|z'],
    ['awkward names', ' a ,a,a_2,,__proto__,7\n1,2,3,4,5,6\n', 'a|a_3|a_2|column4|__proto__|7 / 1|2|3|4|5|6'],
  ])('reads %s', async (_, text, expected) => {
    expect(await table(text)).toBe(expected);
  });

  it('says nothing about a plain file', async () => {
    expect((await read('\ufeffa,b\r\n"é, x",2\r\n')).warnings).toEqual([]);
  });

  it.each([
    ['a;b\n1;2\n', 'in.csv: read with ";" between cells. Set delimiter'],
    ['Staff\n\na,b\n1,2\n', 'took line 3 as the header, and passed over what is above it ("Staff"). Set skipLines'],
    ['1,Ann,2010\n2,Bo,2011\n', 'Set header to false'],
    ['item,n\na,1\nTotal,1\n\n', 'line 3 ("Total") looks like a row of totals'],
    ['a,b\n1,2\na,b\n3,4\n', 'line 3 repeats the header'],
    ['a,b\n1,2\n\ufeffa,b\n3,4\n', 'line 3 repeats the header'],
    ['n\n1,5\n2,5\n', 'read as one column'],
    ['', 'in.csv is empty'],
    ['a,b\n\n', 'has a header and no records'],
  ])('warns about %j', async (text, warning) => {
    expect((await read(text)).said).toContain(warning);
  });

  it.each([
    ["'a','b'\n'Men's','y'\n'z','w'\n", [['z', 'w']]],
    [
      "a,b\n1,'Men's'\n" + "2,'x, y'\n3,z\n4,w\n".repeat(3),
      Array(3)
        .fill([
          ['2', 'x, y'],
          ['3', 'z'],
          ['4', 'w'],
        ])
        .flat(),
    ],
  ])('rejects only the row with an apostrophe inside single quotes', async (text, expected) => {
    const { rows, rejects } = await read(text);
    expect([rows, rejects.map(([line]) => line)]).toEqual([expected, [2]]);
  });

  it('rejects stray quotes, however many, in a file that doubles its other quotes', async () => {
    const { rows, rejects } = await read(`a,b\n"x ""y"" z",1\n${'"5" x",2\n'.repeat(4)}`);
    expect([rows, rejects.length]).toEqual([[['x "y" z', '1']], 4]);
  });

  it('never takes a table for the titles of a longer one below it', async () => {
    const { items, rejects } = await read(`a,b,c\n${'1,2,3\n'.repeat(3)}\nw,x,y,z\n${'1,2,3,4\n'.repeat(5)}`);
    expect([items.length, items[0], rejects.length]).toEqual([3, { a: '1', b: '2', c: '3' }, 6]);
  });

  it('stops at a second header that has the columns in another order', async () => {
    const text = 'id,name,joiningYear\n1,Ann,2010\nname,id,joiningYear\nBo,2,2011\n';
    await expect(read(text, { row: Employee })).rejects.toThrow('line 3 is a header with the columns in another order');
  });

  it('is not misled by a long cell that holds another table', async () => {
    const cell = linesOf(20_000, (n) => `${n};x;y`);
    const { rows } = await read(`id,doc
1,"${cell}"
2,b
`);
    expect([rows.length, rows[0][1] === cell, rows[1]]).toEqual([2, true, ['2', 'b']]);
  });

  it('finds the header under a title with a stray quote', async () => {
    const { items } = await read(`"Staff\nid,name\n${linesOf(20_000, (n) => `${n},Ann`)}`);
    expect([items.length, items[0]]).toEqual([20_000, { id: '0', name: 'Ann' }]);
  });
});

describe('parameters', () => {
  it.each([
    [{ delimiter: ',' }, 'a;b\n1;2\n', 'a;b / 1;2'],
    [{ delimiter: 'tab' }, 'a,b\tc\n1,2\t3\n', 'a,b|c / 1,2|3'],
    [{ delimiter: '::' }, 'a::b\n"1::"::2:\n', 'a|b / 1::|2:'],
    [{ skipLines: 2 }, 'x,y\n"\na,b\n1,2\n', 'a|b / 1|2'],
    [{ skipLines: 0 }, 'T,,\na,b,c\n', 'T|column2|column3 / a|b|c'],
    [{ header: false }, 'a,b\n1,2\n', 'column1|column2 / a|b / 1|2'],
    [{ header: false, columns: 'x, y' }, '1,2\n', 'x|y / 1|2'],
    [{ columns: 'x,y' }, 'a,b\n1,2\n', 'x|y / 1|2'],
    [{ quote: 'none' }, 'a,b\n"x" y,"2\n', 'a|b / "x" y|"2'],
  ])('%j overrules the file', async (options, text, expected) => {
    expect(await table(text, options)).toBe(expected);
  });

  it('says when columns replaces a row that may be a record, or does not fit', async () => {
    expect((await read('Ann,Oslo\nBo,Rome\n', { columns: 'name,city' })).said).toContain('Set header to false');
    await expect(read('a,b,c\n', { columns: 'x,y' })).rejects.toThrow('columns has 2 names, but in.csv has 3');
  });

  it('names columnMap when a column is missing, and every column when their number is wrong', async () => {
    const text = 'Staff number of the employee,Full name as in the passport,joiningYear,Last column\n1,Ann,2010,\n';
    await expect(read(text, { row: Employee })).rejects.toThrow(/no column "id", "name".*set columnMap/);
    await expect(read(text, { columns: 'id,name' })).rejects.toThrow('"joiningYear", "Last column".');
  });

  it('reads a download of rejects with the columns of the launch that it came from', async () => {
    expect(await table('x,y,error\n1,2,bad\n', { columns: 'x,y' })).toBe('x|y|error / 1|2|bad');
    await expect(read('a,b,error\n1,2,bad\n', { columns: 'x,y' })).rejects.toThrow('columns has 2 names');
  });

  it("takes a row class's order for a file with no header", async () => {
    const { rows, said } = await read('1,Ann,2010,\n', { row: Employee, header: false });
    expect(rows).toEqual([['1', 'Ann', 2010, null]]);
    expect(said).not.toContain('took the columns');
  });

  it('warns when such a file has another number of columns than the row class', async () => {
    const { said } = await read('1,Ann,2010\n', { row: Employee, header: false });
    expect(said).toContain('took the columns to be id, name, joiningYear.');
  });

  const faults = (values) => validateSync(Object.assign(new CsvParameters(), values)).map((e) => e.property);

  it('refuses wrong values by name', () => {
    const wrong = { encoding: 'base64', delimiter: 'x', quote: '`', skipLines: -1, header: 'no', columns: ' , ' };
    const all = { ...wrong, decimalSeparator: ';', dateFormat: 'soon', trim: 1 };
    expect(faults(all)).toEqual(Object.keys(all));
    expect(faults({ encoding: 'Shift_JIS', delimiter: '\t', dateFormat: '%d.%m.%Y %H:%M' })).toEqual([]);
  });
});
