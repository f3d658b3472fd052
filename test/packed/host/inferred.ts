import * as core from 'chunkwise';
import { job, type JobOperator, RecordError, type StepRun } from 'chunkwise';
import * as files from 'chunkwise/files';
import { httpWriter } from 'chunkwise/http';
import * as sftp from 'chunkwise/sftp';
import * as sql from 'chunkwise/sql';
import * as testing from 'chunkwise/testing';
import { Product } from './products.module.js';

// `nest new` turns declarations on, so TypeScript must be able to name whatever is inferred from the package.

export const start = job('a', { parameters: files.FileParameters, files: { file: 'many', extra: 'optional' } });
export const withContext = start.context<{ count: number }>();
export const transition = withContext.step('b', (step) => step.tasklet(() => {})).on('*');
export const flow = transition
  .to('c')
  .decide('c', () => 'ON')
  .split('d', (branch) => branch.step('e', (step) => step.job('other')));

/** What `step()` and `flow()` hand to their callbacks, with the types that they are given there. */
const handedBy = <Builder>(_: (name: string, define: (builder: Builder) => never) => unknown) => ({}) as Builder;
export const step = handedBy(withContext.step);
export const branch = handedBy(withContext.flow);
export const divided = [
  step.context<{ page: number }>(),
  step.partition([1, 2]),
  step.forEach(['a']),
  step.partitionByFile((run) => run.files.file),
] as const;
export const reading = step.read(() => [{ sku: 'a', grossCents: 1 }]);
export const gathered = [reading.groupBy(({ sku }) => sku), reading.batch(2), reading.collect({ max: 2 })] as const;
export const processing = [reading.process(String), reading.flatMap(() => [1]), reading.processChunk(() => [1])];
export const complete = [
  reading.write(() => sql.entityWriter(Product)).skip({ on: [RecordError], limit: 1 }),
  step.tasklet(() => {}).startLimit(1),
] as const;

const types = { head: { match: /^H/, columns: { code: [1, 2] } }, body: { columns: ['text'] } } as const;
export const readers = (path: string) =>
  [
    files.csvReader(path),
    files.fileReader(path, { row: Product }),
    files.fixedWidthReader(path, { columns: { code: [1, 2] } }),
    files.jsonReader(path),
    files.jsonLinesReader(path),
    files.lineReader(path),
    files.lineReader(path, { pattern: /(?<all>.*)/ }),
    files.multiFileReader([path], (file) => files.xmlReader(file)),
    files.multiLineReader(path, { types, start: 'head' }),
    files.recordTypesReader(path, { types }),
    files.xlsxReader(path),
    sql.entityReader(Product),
    sql.queryReader('SELECT 1'),
    sql.tableReader('product'),
    core.readInTurn([1], [2]),
  ] as const;

export const writers = () =>
  [
    files.csvWriter(),
    files.fileWriter({ format: 'csv' }),
    files.fixedWidthLine<Product>({ columns: [{ field: 'sku', width: 2 }] }),
    files.fixedWidthWriter<Product>({ columns: [{ field: 'sku', width: 2 }] }),
    files.jsonLinesWriter(),
    files.jsonWriter(),
    files.lineWriter(),
    files.xlsxWriter(),
    files.xmlWriter(),
    sql.entityWriter(Product),
    sql.entityWriter(Product, { mode: 'update', key: 'sku' }),
    sql.entityWriter(Product, { mode: 'delete' }),
    sql.statementWriter('DELETE FROM product'),
    sql.tableWriter('product'),
    httpWriter({ endpoint: 'shop' }),
    core.mapWriter((item: string) => [item], files.lineWriter()),
    core.writeToAll(files.csvWriter()),
    core.writeToOneOf({ all: files.csvWriter() }, () => 'all'),
  ] as const;
export const anyEntity = <Entity extends object>(entity: sql.EntityClass<Entity>) => sql.entityWriter(entity);

export const others = async (run: StepRun) =>
  [
    [files.archiveFiles(), files.deleteFiles({}), files.moveFiles({ to: 'done' }), sql.sqlTasklet('SELECT 1')],
    [sftp.sftpDownload({ from: 'bank' }), sftp.sftpUpload({ to: 'bank' })],
    sftp.downloadedFiles(run, 'fetch'),
    await files.csvRanges('a.csv', 2),
    (await sql.keyRanges(run, 'product', { count: 2 })).map((range) => ({ ...range })),
    (await sql.describeTable(run, 'product')).columns.map((column) => ({ ...column })),
    sql.entityItems(Product, { instanceColumn: 'sku' }),
    core.lookup(() => sql.entityReader(Product), { key: ({ sku }) => sku }),
    core.currentRun(),
    core.BatchJob(),
    { ...run },
    { ...files.csvReader('a.csv') },
    { ...(await (await testing.jobTester({})).run('a')) },
  ] as const;

export const withDefaults = (
  reader: files.FileReaderOptions,
  writer: files.FileWriterOptions<Product>,
  rule: core.SkipRule,
) => [{ trim: true, ...reader }, { bom: true, ...writer }, { ...rule }] as const;
export const list = (operator: JobOperator) => operator.list.bind(operator);
export const described = (operator: JobOperator) => operator.jobs().map((each) => ({ ...each }));
