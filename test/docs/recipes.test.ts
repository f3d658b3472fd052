import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BadRecord } from '../../src/index.js';
import { checkReaderContract, jobTester } from '../../src/testing.js';
import { temporaryFolder } from '../support/databases.js';
import { describeWith } from '../support/servers.js';
import { newSftpTarget } from '../support/sftp.js';
import { examplesOf } from './pages.js';

/** Loads the code below a heading of the recipes page. It must lie in the project for its imports to be found. */
async function recipe(heading: RegExp) {
  const { code } = examplesOf('docs/recipes.md').find((example) => heading.test(example.heading));
  const folder = mkdtempSync(join(import.meta.dirname, 'generated-'));
  const source = code.replace(/'chunkwise(?:\/(\w+))?'/g, (_, entry = 'index') => `'../../../src/${entry}.js'`);
  writeFileSync(join(folder, 'recipe.ts'), source);
  return import(join(folder, 'recipe.ts')).finally(() => rmSync(folder, { recursive: true }));
}

async function start(options) {
  const tester = await jobTester(options);
  onTestFinished(() => tester.close());
  return tester;
}

const upload = (content: string) => ({ file: { name: 'input.txt', content } });

function outputOf({ status, exitDescription, files }) {
  expect([status, exitDescription]).toEqual(['COMPLETED', '']);
  return Object.fromEntries(files.map(({ name, path }) => [name, readFileSync(path, 'utf8')]));
}

test('rank every record against all others', async () => {
  const tester = await start({ providers: [(await recipe(/^Rank/)).RankJob] });
  const execution = await tester.run('rank', { files: upload('player,points\na,5\nb,9\nc,5\nd,1\n') });
  expect(outputOf(execution)).toEqual({ 'ranking.csv': 'place,player,points\n1,b,9\n2,a,5\n2,c,5\n4,d,1\n' });
  expect(execution.totals).toMatchObject({ records: 4, written: 4 });
});

test('load parents and children given in any order', async () => {
  const { LoadTeamsJob, Team, Member } = await recipe(/parents/);
  const tester = await start({ providers: [LoadTeamsJob], entities: [Team, Member] });
  const files = upload('MEMBER;u1;ops\nMEMBER;u2;none\nTEAM;ops;Operations\nWHAT;ever\nMEMBER;u3;ops\n');
  const execution = await tester.run('load-teams', { files, crashAfterChunk: 1 });
  expect(execution.totals).toEqual({ records: 5, written: 3, filtered: 0, rejected: 2 });
  expect(execution.rejects.map(({ line }) => line)).toEqual([4, 2]);
  expect(await tester.dataSource.manager.find(Member)).toEqual(['u1', 'u3'].map((login) => ({ login, team: 'ops' })));
});

test('merge files, then delete just those', async () => {
  const inbox = temporaryFolder();
  writeFileSync(join(inbox, 'a.txt'), 'one\ntwo\n');
  writeFileSync(join(inbox, 'b.txt'), 'three');
  const tester = await start({
    providers: [(await recipe(/^Merge/)).MergeJob, { provide: 'INBOX', useValue: inbox }],
    listeners: [{ beforeChunk: () => writeFileSync(join(inbox, 'late.txt'), 'late') }],
  });
  const execution = await tester.run('merge', { crashAfterChunk: 1 });
  expect(execution.jobContext.day).toMatch(/^\d{4}-\d\d-\d\d$/);
  expect(outputOf(execution)).toEqual({ 'merged.txt': `HDR ${execution.jobContext.day}\none\ntwo\nthree\nTRL 3\n` });
  expect(readdirSync(inbox)).toEqual(['late.txt']);
});

test('one JSON file for each row', async () => {
  const tester = await start({ providers: [(await recipe(/^One JSON/)).SplitRowsJob] });
  expect(outputOf(await tester.run('split-rows', { files: upload('id,size\n1,S\na/b,M\n') }))).toEqual({
    '1.json': '{"id":"1","size":"S"}\n',
    'a_b.json': '{"id":"a/b","size":"M"}\n',
  });
});

describeWith('TEST_SFTP_URL', 'the report recipe', (server) => {
  test('sends ISO-8859-1 to two targets', async () => {
    const sftpTargets = {
      north: newSftpTarget(server, temporaryFolder()),
      south: newSftpTarget(server, temporaryFolder()),
    };
    const [{ SendReportJob }, { Team }] = [await recipe(/report/), await recipe(/parents/)];
    const tester = await start({ providers: [SendReportJob], entities: [Team], sftpTargets });
    await tester.dataSource.manager.insert(Team, [
      { code: 'a', title: 'Köln; Süd' },
      { code: 'b', title: '東京' },
    ]);
    expect(await tester.run('send-report')).toMatchObject({ status: 'COMPLETED', totals: { written: 1, rejected: 1 } });
    for (const { directory } of Object.values(sftpTargets)) {
      expect(readFileSync(join(directory, 'teams.csv'), 'latin1')).toBe('code;title\r\na;"Köln; Süd"\r\n');
    }
  });
});

test('a reader for another store keeps the restart contract', async () => {
  const { storeReader } = await recipe(/^A reader/);
  const entries = Object.entries({ a: '1', b: '{', c: '[2]' }).map(([key, value]) => ({ key, value }));
  const store = { scan: async (after, limit) => entries.filter(({ key }) => key > after).slice(0, limit) };
  expect(await checkReaderContract({ reader: () => storeReader(store) })).toEqual([
    { key: 'a', document: 1 },
    expect.any(BadRecord),
    { key: 'c', document: [2] },
  ]);
});
