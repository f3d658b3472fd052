import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, Option, program } from 'commander';
import { writeEmployees } from './employees.js';
import { seconds, watchSteal } from './measure.js';
import { writeOrders } from './orders.js';
import { startPostgres } from './postgres.js';
import { stopAll } from './processes.js';
import { toMarkdown, writeDocs } from './report.js';
import { jsonLinesWork, workbookWork } from './works/convert.js';
import { exportWork } from './works/export.js';
import { importWork } from './works/import.js';
import { refusedWork } from './works/refused.js';
import { resumeWork } from './works/resume.js';
import { scaleWork } from './works/scale.js';
import { sqliteWork } from './works/sqlite.js';
import { statusWork } from './works/status.js';
import { storageWork } from './works/storage.js';
import { typedExportWork } from './works/typed-export.js';
import { allRefusedWork, foreignKeyWork, uniqueKeyWork, upsertWork } from './works/typed-keys.js';
import { mariadbWork } from './works/typed-mariadb.js';
import { typedWork } from './works/typed.js';
import { workersWork } from './works/workers.js';

const WORKS = {
  typed: typedWork,
  upsert: upsertWork,
  'unique-key': uniqueKeyWork,
  'foreign-key': foreignKeyWork,
  'all-refused': allRefusedWork,
  mariadb: mariadbWork,
  'typed-export': typedExportWork,
  'csv-to-jsonl': jsonLinesWork,
  'xlsx-to-csv': workbookWork,
  import: importWork,
  refused: refusedWork,
  sqlite: sqliteWork,
  export: exportWork,
  scale: scaleWork,
  storage: storageWork,
  resume: resumeWork,
  status: statusWork,
  workers: workersWork,
};
const SAVED = fileURLToPath(new URL('results.json', import.meta.url));
const TABLE = fileURLToPath(new URL('results.md', import.meta.url));

const options = program
  .name('npm run bench --')
  .addOption(new Option('--only <work...>', 'run just these').choices(Object.keys(WORKS)))
  .option('--rows <count>', 'rows of an import of employees; the other sizes follow from it', wholeNumber, 1_000_000)
  .option('--runs <count>', 'runs of each contender', wholeNumber, 3)
  .option('--write-docs', 'put the table into docs/performance.md')
  .parse()
  .opts();
const { rows, runs, only = Object.keys(WORKS) } = options;
const sizes = [rows !== 1_000_000 && `--rows ${rows}`, runs !== 3 && `--runs ${runs}`].filter(Boolean);
const command = ['npm run bench', ...(sizes.length > 0 ? ['--', ...sizes] : [])].join(' ');

// A run of some works keeps what the last run, if it had the same sizes, found for the others.
const earlier = options.only && existsSync(SAVED) && JSON.parse(readFileSync(SAVED, 'utf8'));
const saved = earlier?.command === command ? earlier : { command, runs, versions: {}, stolen: {}, results: {} };

const folder = mkdtempSync(join(tmpdir(), 'chunkwise-bench-'));
chmodSync(folder, 0o711);
const cleanUp = () => stopAll().then(() => rmSync(folder, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => cleanUp().then(() => process.exit(1)));

try {
  const postgres = await startPostgres(folder);
  const versions = Object.assign(saved.versions, { 'Node.js': process.versions.node, PostgreSQL: postgres.version });
  const [employees, orders] = [writeEmployees, writeOrders].map((write) => {
    const files = {};
    return (shape) => (files[JSON.stringify(shape)] ??= write(folder, shape));
  });
  const bench = { rows, orderRows: Math.ceil(rows * 0.3), runs, folder, postgres, employees, orders, versions };
  const tableOf = (style) =>
    toMarkdown(
      Object.keys(WORKS).flatMap((name) => saved.results[name] ?? []),
      saved,
      style,
    );
  for (const name of only) {
    console.error(name);
    const [startedAt, stolen] = [performance.now(), watchSteal()];
    saved.results[name] = await WORKS[name](bench).catch((error) => {
      console.error(error);
      process.exitCode = 1;
      return [{ work: name, ours: '', against: '', result: 'The run failed.', target: '', met: false }];
    });
    saved.stolen[name] = stolen();
    console.error(`  took ${seconds((performance.now() - startedAt) / 1000)}`);
    writeFileSync(SAVED, JSON.stringify(saved));
    writeFileSync(TABLE, await tableOf({ withTargets: true }));
  }
  console.log(`\n${readFileSync(TABLE, 'utf8')}`);
  if (options.writeDocs) await writeDocs(await tableOf({ withTargets: false }));
} finally {
  await cleanUp();
}

function wholeNumber(text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number from 1.');
}
