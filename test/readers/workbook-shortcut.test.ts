import fc from 'fast-check';
import { expect, it } from 'vitest';
import { xlsxReader } from '../../src/files.js';
import { attempt, fileOf } from './reading.js';
import { row, workbook } from './workbook.js';

const PLAIN = '<c r="B9"><v>7</v></c>';
const text = fc.string({ unit: fc.constantFrom(...'a1 \t\n\r>"é€😀\u0085\u2028', '&amp;', '_x0041_'), maxLength: 4 });
const cell = fc.oneof(
  fc.constantFrom('/>', ' s="1"><v>45000</v></c>', '><v>1.50</v></c>', ' t="b"><v>1</v></c>', '><f>1</f><v>1</v></c>'),
  fc.nat(4).map((index) => ` t="s"><v>${index}</v></c>`),
  text.map((value) => ` t="str"><v>${value}</v></c>`),
  text.map((value) => ` t="inlineStr"><is><t>${value}</t></is></c>`),
  fc.constantFrom(`/><!-- <a/>${PLAIN} -->`, `/><![CDATA[</c>${PLAIN}]]>`, `/><?note <a>${PLAIN}?>`),
);

it('reads cells and texts in their usual spelling as it reads them in any other, with the same checkpoints', async () => {
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(rows, fc.array(text, { maxLength: 4 }), async (rows, texts) => {
    // Single quotes and a space in a tag mean the same in XML, and are left to its parser.
    const read = async (quote, space) => {
      const cellsOf = (cells, n) => cells.map((rest, at) => `<c r=${quote}${'ABC'[at]}${n}${quote}${rest}`).join('');
      const xml = rows.map((cells, at) => `<row r="${at + 2}">${cellsOf(cells, at + 2)}</row>`).join('');
      const strings = texts.map((value) => `<si${space}><t>${value}</t></si>`).join('');
      const file = fileOf('a.xlsx', await workbook({ s: row('x', 'y', 'z') + xml }, { strings, formats: [14] }));
      return attempt(xlsxReader(file, { header: true }), { size: 3, restart: true });
    };
    const [usual, other] = [await read('"', ''), await read("'", ' ')];
    expect(usual.failure).toBeUndefined();
    expect(usual).toEqual(other);
  });
  await fc.assert(property, { seed: 16, numRuns: 25 });
});
