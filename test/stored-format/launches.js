const lines = (header, line) => `${[header, ...Array.from({ length: 9 }, (_, index) => line(index + 1))].join('\n')}\n`;

const employees = lines(
  'id,name,city,designation,joiningYear,terminationYear',
  (n) => `${n},Name ${n},Köln,Engineer,${n === 2 || n === 7 ? 'soon' : 2000 + n},2020`,
);
const attendance = lines('studentId,studentName,days,value', (n) => `s${Math.ceil(n / 2)},Student,${n},1.5`);
const claims = (prefix) =>
  lines('claimId|memberId|serviceDate|serviceCodes', (n) => `${prefix}${n}|M${n}|2026-01-0${n}|100,20${n}`);
const json = JSON.stringify(Array.from({ length: 9 }, (_, index) => ({ n: index + 1 })));

const launch = (left, job, file, parameters = {}) => ({
  left,
  job,
  request: { parameters: { chunkSize: 2, ...parameters }, files: file && { file } },
});
const csv = (content) => ({ name: 'input.csv', content });

/** What the stored folders hold, and the status in which each was left. `STARTED` ones were killed. */
export const LAUNCHES = {
  completed: launch('COMPLETED', 'import-employees', csv(employees)),
  converted: launch('COMPLETED', 'convert-file', csv(employees), { to: 'json' }),
  failed: launch('FAILED', 'import-employees', csv(employees), { skipLimit: 1 }),
  stopped: launch('STOPPED', 'convert-file', csv(employees), { to: 'jsonl' }),
  killedImport: launch('STARTED', 'import-employees', csv(employees)),
  killedConversion: launch('STARTED', 'convert-file', { name: 'input.json', content: json }, { to: 'csv' }),
  killedGroups: launch('STARTED', 'summarize-attendance', csv(attendance)),
  killedPartitions: launch('STARTED', 'import-claims', [
    { name: 'first.txt', content: claims('A') },
    { name: 'second.txt', content: claims('B') },
  ]),
};
