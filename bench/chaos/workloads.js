import { createHash, randomBytes } from 'node:crypto';

const lines = (header, count, line) =>
  `${[header, ...Array.from({ length: count }, (_, at) => line(at))].join('\n')}\n`;

/** Every 211th row has a bad year, and every 499th repeats the id of a row in an earlier chunk. */
export const employees = (count) =>
  lines('id,name,city,designation,joiningYear,terminationYear', count, (at) => {
    const id = at % 499 === 498 ? at - 400 : at;
    return `E${id},"Müller, ${at}",City ${at % 7},Clerk,${at % 211 === 5 ? 'soon' : 1990 + (at % 30)},${at % 3 ? '' : 2024}`;
  });

const claims = (region) =>
  lines('claimId|memberId|serviceDate|serviceCodes', 1200, (at) => {
    return `${region}-${at}|M-${at % 97}|2026-01-05|${at % 301 === 7 ? '' : `${at},85025`}`;
  });

const ragged = lines('n,text', 8000, (at) => (at % 701 === 3 ? `${at},too,many` : `${at},"line\n${at}"`));

export const EXPORTED_TABLE = `CREATE TABLE reading AS SELECT n, 'site ' || n % 5 AS site, md5(n::text) AS value
  FROM generate_series(1, 8000) n; ALTER TABLE reading ADD PRIMARY KEY (n)`;

/** Small chunks, so that most of a run's time is spent in and between commits. */
export const WORKLOADS = [
  {
    job: 'import-employees',
    parameters: { chunkSize: 100 },
    files: { 'staff.csv': employees(4000) },
    tables: ['employee'],
  },
  {
    job: 'import-claims',
    parameters: { chunkSize: 100 },
    files: Object.fromEntries(['north', 'south', 'west'].map((region) => [`${region}.txt`, claims(region)])),
    tables: ['claim_audit', 'claim_service'],
  },
  { job: 'convert-file', parameters: { chunkSize: 200, to: 'json' }, files: { 'notes.csv': ragged } },
  { job: 'export-table', parameters: { chunkSize: 200, table: 'reading', splitBy: 'site', footer: '{count} rows' } },
  // Each launch makes a table of its own. It has no key, so a row that is written twice shows.
  {
    job: 'import-table',
    parameters: { chunkSize: 200, dataSource: 'target', table: () => `notes_${randomBytes(6).toString('hex')}` },
    files: { 'notes.csv': ragged },
  },
];

export function formOf({ parameters = {}, files = {} }) {
  const form = new FormData();
  for (const [name, value] of Object.entries(parameters)) {
    form.append(name, typeof value === 'function' ? value() : value);
  }
  for (const [name, content] of Object.entries(files)) form.append('file', new Blob([content]), name);
  return form;
}

const sha256 = (data) => createHash('sha256').update(data).digest('hex');

/** All that a launch left: its rows as the database has them, and its rejects and files as a client gets them. */
export async function resultOf({ apis, postgres, target }, { tables = [] }, id) {
  const get = async (path) => {
    const response = await fetch(`${apis[0].url}/executions/${id}${path}`);
    if (!response.ok) throw new Error(`GET /executions/${id}${path} gave ${response.status}.`);
    return response;
  };
  const { status, instanceId, totals, parameters } = await (await get('')).json();
  const rows = {};
  for (const table of tables) {
    [rows[table]] = await postgres.query(
      `SELECT count(*), md5(string_agg(line, '' ORDER BY line))
       FROM (SELECT (to_jsonb(t) - 'instanceId')::text AS line FROM ${table} t WHERE "instanceId" = $1) lines`,
      [instanceId],
    );
  }
  if (parameters.dataSource) {
    const digest = `count(*), md5(string_agg(t::text, '' ORDER BY t::text))`;
    [rows.target] = await target.query(`SELECT ${digest} FROM ${parameters.table} t`);
  }
  const rejects = (await (await get('/rejects?limit=10000')).json()).items.map((each) => JSON.stringify(each));
  const files = {};
  for (const { name } of (await (await get('/files')).json()).items) {
    files[name] = sha256(Buffer.from(await (await get(`/files/${encodeURIComponent(name)}`)).arrayBuffer()));
  }
  return { status, totals, rows, rejects: [rejects.length, sha256(rejects.sort().join('\n'))], files };
}
