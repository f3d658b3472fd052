import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { savedWorkbook } from '../readers/other-workbooks.js';
import { startApp } from '../support/app.js';

const app = await startApp();

async function convert(content, parameters, name = 'input.csv') {
  const execution = await app.launch('convert-file', content, parameters, { name });
  expect(execution).toMatchObject({ status: 'COMPLETED', exitDescription: '' });
  const files = `/executions/${execution.id}/files`;
  const bytes = Buffer.from(await (await fetch(`${app.url}${files}/output.${parameters.to}`)).arrayBuffer());
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  expect(await app.all(files)).toMatchObject([{ name: `output.${parameters.to}`, size: bytes.length, sha256 }]);
  return { ...execution, bytes, text: bytes.toString() };
}

describe('convert-file', () => {
  const csv = 'name,2004,a.b,first name\nZoë,007," x, ""y"" ",-1.50\nBo,,"two\nlines",1e3\n';

  it('keeps cells as text, in the order of the file', async () => {
    expect((await convert(' name ;2004;name\nZoë;007; x \n;;\n', { to: 'jsonl' })).text).toMatch(
      /^\{"name":"Zoë","2004":"007","name.+":" x "\}\n$/,
    );
  });

  it.each(['jsonl', 'json', 'csv', 'xml', 'xlsx'])('goes to %s and back without a change', async (to) => {
    const { bytes } = await convert(csv, { to, chunkSize: 1 });
    expect((await convert(bytes, { to: 'csv' }, `input.${to}`)).text).toBe(csv);
  });

  it.each([
    ['xls', 'application/vnd.ms-excel'],
    ['xlsb', 'application/vnd.ms-excel.sheet.binary.macroEnabled.12'],
    ['ods', 'application/vnd.oasis.opendocument.spreadsheet'],
  ])('takes %s as the body of a request', async (format, type) => {
    const post = app.http.post('/jobs/convert-file/executions?to=csv').set('Prefer', 'wait=100');
    const { body } = await post.set('Content-Type', type).send(savedWorkbook('orders', format));
    expect(body).toMatchObject({
      status: 'COMPLETED',
      totals: { written: 4 },
      uploads: [{ name: expect.stringMatching(`\\.${format}$`) }],
    });
  });

  it('gives a column to every property, and keeps long numbers', async () => {
    const lines = '{"a":12345678901234567890}\n{"b":{"c":0.10000000000000000001}}\n';
    expect((await convert(lines, { to: 'jsonl' }, 'in.jsonl')).text).toBe(lines);
    expect((await convert(lines, { to: 'csv', chunkSize: 1 }, 'in.jsonl')).text).toBe(
      'a,b\n12345678901234567890,\n,"{""c"":0.10000000000000000001}"\n',
    );
  });

  it('keeps the header of a file without records', async () => {
    expect((await convert('a;b\n', { to: 'csv' })).text).toBe('a,b\n');
    const workbook = await convert('a;b\n', { to: 'xlsx' });
    expect((await convert(workbook.bytes, { to: 'csv' }, 'input.xlsx')).text).toBe('a,b\n');
  });

  it('disarms formulas with a warning, unless told not to', async () => {
    const formula = 'a,b\n=1+1,-2\n';
    expect(await convert(formula, { to: 'csv' })).toMatchObject({
      text: "a,b\n'=1+1,-2\n",
      warnings: [expect.stringContaining('escapeFormulas')],
    });
    expect((await convert(formula, { to: 'csv', escapeFormulas: false })).text).toBe(formula);
  });

  it('rejects a record that the format cannot hold, and writes the rest', async () => {
    const { id, totals, text } = await convert('a,b\n1,x\n2,\u0007\n3,z\n', { to: 'xml' });
    expect(totals).toEqual({ records: 3, written: 2, filtered: 0, rejected: 1 });
    expect(text.match(/<a>\d/g)).toEqual(['<a>1', '<a>3']);
    expect(await app.all(`/executions/${id}/rejects`)).toMatchObject([
      { phase: 'write', line: 3, errors: [{ field: 'b', message: 'the character U+0007 cannot be written in XML' }] },
    ]);
  });

  it('lists no file until a restart has completed it', async () => {
    const input = 'a,b\n1,x\n2,\u0007\n3,z\n';
    const failed = await app.launch('convert-file', input, { to: 'xml', chunkSize: 1, skipLimit: 0 });
    expect(failed).toMatchObject({ status: 'FAILED', totals: { written: 1 } });
    expect(await app.all(`/executions/${failed.id}/files`)).toEqual([]);
    const { body } = await app.http.post(`/executions/${failed.id}/restart`).send({ parameters: { skipLimit: 1 } });
    expect(await app.execution(body.id, 60)).toMatchObject({ status: 'COMPLETED' });
    const output = await fetch(`${app.url}/executions/${body.id}/files/output.xml`);
    expect(await output.text()).toBe((await convert(input, { to: 'xml' })).text);
  });

  it.each([{}, { to: 'pdf' }])('refuses the parameters %o', async (parameters) => {
    await expect(app.launch('convert-file', csv, parameters)).rejects.toThrow(/400.*\bto\b/);
  });
});
