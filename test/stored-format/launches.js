import { IsInt } from 'class-validator';

const lines = (header, line) => `${[header, ...Array.from({ length: 9 }, (_, index) => line(index + 1))].join('\n')}\n`;

const employees = lines(
  'id,name,city,designation,joiningYear,terminationYear',
  (n) => `${n},Name ${n},Köln,Engineer,${n === 2 || n === 7 ? 'soon' : 2000 + n},2020`,
);
const attendance = lines('studentId,studentName,days,value', (n) => `s${Math.ceil(n / 2)},Student,${n},1.5`);
const claims = (prefix) =>
  lines('claimId|memberId|serviceDate|serviceCodes', (n) => `${prefix}${n}|M${n}|2026-01-0${n}|100,20${n}`);
const json = JSON.stringify(Array.from({ length: 9 }, (_, index) => ({ n: index + 1 })));

const notes = JSON.stringify(Array.from({ length: 9 }, (_, index) => ({ sku: `k${index + 1}`, note: '' })));
const stock = (factor) => lines('sku,amount,day', (n) => `k${n},${n * factor}.5,2026-01-0${n}`);
const corrected = employees
  .split('\n')
  .filter((line) => /^id|soon/.test(line))
  .join('\n')
  .replaceAll('soon', '2010');

const launch = (left, job, file, parameters = {}) => ({
  left,
  job,
  request: { parameters: { chunkSize: 2, ...parameters }, files: file && { file } },
});
/** `call` is a method of `JobOperator`, and `subject` names the launch that it is called on. */
const followUp = (left, call, subject, request) => ({ left, call, subject, request });
const csv = (content) => ({ name: 'input.csv', content });

const infer = { key: ['sku'], types: 'infer', undoable: true };

/**
 * What the stored folders hold, and the status in which each was left. `STARTED` ones were killed, and `STARTING` ones
 * wait for a process. A folder has those that its `executions.json` names, so add entries and change none.
 * The last one that runs must be a killed one, which leaves no place for those that are to wait.
 */
export const LAUNCHES = {
  completed: launch('COMPLETED', 'import-employees', csv(employees)),
  converted: launch('COMPLETED', 'convert-file', csv(employees), { to: 'json' }),
  failed: launch('FAILED', 'import-employees', csv(employees), { skipLimit: 1 }),
  stopped: launch('STOPPED', 'convert-file', csv(employees), { to: 'jsonl' }),
  killedImport: launch('STARTED', 'import-employees', csv(employees)),
  killedConversion: launch('STARTED', 'convert-file', { name: 'input.json', content: json }, { to: 'csv' }),
  killedGroups: launch('STARTED', 'summarize-attendance', csv(attendance)),
  killedPartitions: {
    ...launch('STARTED', 'import-claims', [
      { name: 'first.txt', content: claims('A') },
      { name: 'second.txt', content: claims('B') },
    ]),
    records: 18,
  },
  killedTable: launch('STARTED', 'import-table', { name: 'notes.json', content: notes }, { table: 'note' }),
  killedExport: launch('STARTED', 'export-table', undefined, { table: 'price' }),
  killedWorkbook: launch('STARTED', 'export-table', undefined, { table: 'price', to: 'xlsx' }),
  killedLines: launch('STARTED', 'export-table', undefined, { table: 'price', to: 'jsonl' }),
  failedParent: launch('FAILED', 'parent', csv(employees), { skipLimit: 1 }),
  killedParent: launch('STARTED', 'parent', csv(employees)),
  waiting: launch('STARTING', 'import-employees', csv(employees)),

  // Since 0.2.
  checked: { ...launch('COMPLETED', 'import-employees', csv(employees)), call: 'check' },
  waitingAfterCheck: followUp('STARTING', 'launchFrom', 'checked'),
  toCorrect: launch('COMPLETED', 'import-employees', csv(employees)),
  correction: { ...followUp('COMPLETED', 'correct', 'toCorrect', { file: csv(corrected) }), records: 2 },
  waitingRepeat: { ...followUp('STARTING', 'correct', 'toCorrect', { file: csv(corrected) }), records: 2 },
  toChange: launch('COMPLETED', 'import-table', csv(stock(1)), { table: 'stock', ...infer }),
  changed: launch('COMPLETED', 'import-table', csv(stock(2)), { table: 'stock', ...infer, mode: 'upsert' }),
  killedUndo: followUp('STARTED', 'undo', 'changed'),
};

/** Makes the table that the exports read. */
export async function createPriceTable(dataSource) {
  const rows = Array.from({ length: 9 }, (_, index) => `('k${index + 1}', ${index + 1}.5, '')`);
  await dataSource.query('CREATE TABLE price (sku varchar(9) PRIMARY KEY, amount decimal(6, 1), note varchar(9))');
  await dataSource.query(`INSERT INTO price VALUES ${rows.join(', ')}`);
}

/** The one file of the inbox. */
export const DROPPED = { name: 'dropped.json', content: json };

/** The options with which a folder is written and opened, since 0.2. */
export const optionsFor = (inboxFolder, endpointUrl) => ({
  inboxes: [{ name: 'drop', job: 'convert-file', from: inboxFolder, parameters: { to: 'csv' }, settleSeconds: 0 }],
  httpEndpoints: { chat: { url: endpointUrl } },
  notify: [{ endpoint: 'chat', on: ['STOPPED'] }],
});

/** Starts an entry of `LAUNCHES`. `chunkwise` is the source or the build, and `ids` are those of the earlier entries. */
export function start(chunkwise, app, { call = 'launch', job, subject, request }, ids) {
  return subject
    ? app.get(chunkwise.JobOperator)[call](ids[subject], request)
    : app.get(chunkwise.JobLauncher)[call](job, request);
}

/** A module with the job `parent`, which has `import-employees` as its child. */
export function parentModule({ BatchJob, job }) {
  class Parameters {
    chunkSize = 2;
    skipLimit = 100;
  }
  IsInt()(Parameters.prototype, 'chunkSize');
  IsInt()(Parameters.prototype, 'skipLimit');

  class ParentJob {
    define() {
      return job('parent', { parameters: Parameters, files: { file: 'one' } }).step('child', (step) =>
        step.job('import-employees', ({ parameters }) => ({ ...parameters })),
      );
    }
  }
  BatchJob()(ParentJob);
  return { module: class ParentModule {}, providers: [ParentJob] };
}
