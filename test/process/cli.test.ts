import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { clientOf, startApp } from '../support/app.js';
import { commandLine } from '../support/cli.js';
import { query } from '../support/databases.js';

const MODULE = ['--module', resolve('test/process/fixtures/counting.module.cjs')];
const HEADER = 'id,name,city,designation,joiningYear,terminationYear\n';
const EMPLOYEES = `${HEADER}1,Ada,Leeds,Engineer,2001,2011\n2,Bo,York,Clerk,soon,\n3,Cy,Hull,Cook,2005,\n`;
const NUMBERS = Array.from({ length: 50 }, (_, number) => `{"number":${number}}\n`).join('');
const ID = /as execution (\w+)/;

function withEmployees(variables = {}, name = 'staff.csv') {
  const cli = commandLine(variables);
  writeFileSync(join(cli.cwd, name), EMPLOYEES);
  return cli;
}

const outputIn = (stdout) => readFileSync(/^Output: (.+)$/m.exec(stdout)[1], 'utf8');

describe.concurrent('in this process', () => {
  it('fails with 1, goes on with a changed parameter, and prints only the execution', async () => {
    const cli = withEmployees();
    const failed = await cli.run('run', 'import-employees', '--file', 'staff.csv', '--param', 'skipLimit=0', '--json');
    const { id, status } = JSON.parse(failed.stdout);
    expect([failed.code, status]).toEqual([1, 'FAILED']);
    expect(failed.stderr).toContain(`node ${resolve('dist/cli/main.js')} restart ${id}`);

    const restarted = await cli.run('restart', id, '--param', 'skipLimit=1', '--json');
    expect(restarted.code).toBe(0);
    expect(JSON.parse(restarted.stdout).totals).toEqual({ records: 3, written: 2, filtered: 0, rejected: 1 });
    const { stdout } = await cli.run('rejects', id);
    expect(stdout).toBe('staff.csv line 3, joiningYear: "soon" is not a whole number\n');
  });

  it('stops at a checkpoint on Ctrl-C, and the command that it prints goes on from there', async () => {
    const cli = commandLine();
    writeFileSync(join(cli.cwd, 'hold'), '');
    const running = cli.start('run', 'count', '--json', ...MODULE);
    await running.says(/at 25/);
    running.child.kill('SIGINT');
    const { code, stdout, stderr } = await running.ended;
    expect([code, JSON.parse(stdout)]).toMatchObject([3, { status: 'STOPPED', totals: { records: 30 } }]);

    const again = await cli.run(.../checkpoint: node \S+ (.+)/.exec(stderr)[1].split(' '));
    expect([again.code, outputIn(again.stdout)]).toEqual([0, NUMBERS]);
    expect(again.stderr).not.toContain('at 25');
  });

  it('leaves at a second Ctrl-C, and a restart still goes on', async () => {
    const cli = commandLine();
    writeFileSync(join(cli.cwd, 'stuck'), '');
    const running = cli.start('run', 'count', ...MODULE);
    await running.says(/at 25/);
    running.child.kill('SIGINT');
    await running.says(/Stopping at/);
    await sleep(400);
    running.child.kill('SIGINT');
    expect((await running.ended).code).toBe(130);

    rmSync(join(cli.cwd, 'stuck'));
    const again = await cli.run('restart', await running.says(/To go on: node \S+ restart (\w+)/), ...MODULE);
    expect([again.code, outputIn(again.stdout)]).toEqual([0, NUMBERS]);
  });

  it('takes over a killed run, with the job that it ran as a step', async () => {
    const cli = commandLine();
    writeFileSync(join(cli.cwd, 'stuck'), '');
    const running = cli.start('run', 'parent', ...MODULE);
    const id = await running.says(ID);
    await running.says(/at 25/);
    running.child.kill('SIGKILL');
    await running.ended;

    rmSync(join(cli.cwd, 'stuck'));
    const again = await cli.run('restart', id, '--json', ...MODULE);
    expect([again.code, JSON.parse(again.stdout)]).toMatchObject([0, { id, status: 'COMPLETED' }]);
    const counts = "SELECT read_count, commit_count FROM chunkwise_step_execution WHERE name = 'count'";
    expect(await query(`sqlite:${cli.cwd}/data/chunkwise.db`, counts)).toEqual([{ read_count: 50, commit_count: 5 }]);
  });

  it("leaves others' launches waiting, beside a server on the same file", async () => {
    const server = await startApp({ ROLE: 'api' });
    const waiting = await server.launch('import-employees', EMPLOYEES, {}, { wait: 0 });
    const piped = commandLine({ DATA_DIR: server.dataDir }).start('run', 'import-employees', '--file', '-', '--json');
    piped.child.stdin.end(EMPLOYEES);
    const own = JSON.parse((await piped.ended).stdout);
    expect(await server.execution(own.id)).toEqual({ ...own, status: 'COMPLETED' });
    expect((await server.execution(waiting.id)).status).toBe('STARTING');
  });

  it("migrates, and serves a user's module while another process runs a job and a third stops it", async () => {
    const cli = commandLine();
    expect(await cli.run('migrate')).toEqual({ code: 0, stdout: 'The database is up to date.\n', stderr: '' });
    expect(await query(`sqlite:${cli.cwd}/data/chunkwise.db`, 'SELECT * FROM employee')).toEqual([]);
    const serving = cli.start('serve', '--port', '0', ...MODULE);
    const server = clientOf(await serving.says(/Listening on (\S+)/));
    expect((await server.launch('count')).totals.written).toBe(50);
    expect((await server.http.get('/metrics')).text).toMatch(/^process_resident_memory_bytes \d+$/m);

    writeFileSync(join(cli.cwd, 'hold'), '');
    const running = cli.start('run', 'count', ...MODULE);
    const id = await running.says(ID);
    expect((await server.launch('import-employees', EMPLOYEES)).totals.written).toBe(2);
    const stopped = await cli.run('stop', id, '--json');
    expect([stopped.code, JSON.parse(stopped.stdout).id, (await running.ended).code]).toEqual([0, id, 3]);
    serving.child.kill('SIGTERM');
    expect((await serving.ended).code).toBe(0);
  });

  it.each([
    [['status', 'x'], /There is no database at .*chunkwise\.db/],
    [['run', 'count', '--module', 'absent.js'], /absent\.js: there is no such file/],
    [['run', 'count', '--module', resolve('dist/index.js')], /exports no Nest module/],
    [['run', 'import-employees', 'a.csv'], /too many arguments.*--file <path>/s],
    [['serve', '--port', 'many'], /PORT is wrong/],
  ])('ends %j as misuse, and makes no data folder', async (words, message) => {
    const cli = commandLine();
    expect(await cli.run(...words)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(existsSync(join(cli.cwd, 'data'))).toBe(false);
  });
});

describe('against a server', () => {
  const name = 'naïve "staff".csv';
  let server, cli;
  beforeAll(async () => {
    server = await startApp({ API_KEYS: 'ann:user:secret' });
    cli = withEmployees({ CHUNKWISE_URL: server.url, CHUNKWISE_API_KEY: 'secret' }, name);
  });

  it('uploads, follows, and gives the rejects in each form', async () => {
    const launch = ['run', 'import-employees', '-f', name, '-p', 'chunkSize=2', '--idempotency-key', 'k', '--json'];
    const { code, stdout } = await cli.run(...launch);
    const { id, ...execution } = JSON.parse(stdout);
    expect([code, execution]).toMatchObject([
      0,
      { launchedBy: 'ann', uploads: [{ name }], steps: [{ commitCount: 2 }] },
    ]);
    expect(JSON.parse((await cli.run(...launch)).stdout).id).toBe(id);
    expect(JSON.parse((await cli.run('rejects', id, '--json')).stdout)).toMatchObject({ line: 3, phase: 'read' });
    expect((await cli.run('rejects', id, '--csv')).stdout).toContain('\r\n2,Bo,York,Clerk,soon,,');
    expect((await cli.run('status')).stdout).toMatch(new RegExp(`^${id} +import-employees +COMPLETED +3 +1 `, 'm'));
    expect((await cli.run('jobs', 'import-employees')).stdout).toMatch(/--param skipLimit=INTEGER .*Default: 100\./);
    expect(existsSync(join(cli.cwd, 'data'))).toBe(false);
  });

  it('gives the outcome with status --wait, and restarts', async () => {
    const { id } = JSON.parse(
      (await cli.run('run', 'import-employees', '-f', name, '-p', 'skipLimit=0', '--json')).stdout,
    );
    expect([(await cli.run('status', id)).code, (await cli.run('status', id, '--wait')).code]).toEqual([0, 1]);
    const { code, stdout } = await cli.run('restart', id, '-p', 'skipLimit=5');
    expect([code, stdout]).toEqual([0, expect.stringContaining('3 records: 2 written, 0 filtered, 1 rejected')]);
  });

  it('stops the run on SIGTERM', async () => {
    const idle = await startApp({ ROLE: 'api' });
    const running = withEmployees().start('run', 'import-employees', '-f', 'staff.csv', '--url', idle.url);
    const id = await running.says(ID);
    running.child.kill('SIGTERM');
    expect(await running.ended).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`restart ${id} --url ${idle.url}`),
    });

    await idle.close();
    expect(await cli.run('status', id, '--url', idle.url)).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('ECONNREFUSED'),
    });
  });

  it.each([
    [['frobnicate'], /unknown command/],
    [['run', 'absent'], /No job is named "absent"\. There are: .*import-employees/],
    [['run', 'import-employees'], /needs --file PATH/],
    [['run', 'import-employees', '-f', 'absent.csv'], /There is no file at absent\.csv/],
    [['run', 'import-employees', '-f', name, '-p', 'skipLimit'], /is not name=value/],
    [['run', 'import-employees', '-f', name, '-p', 'skipLimit=-1'], /skipLimit:? must not be less than 0/],
    [['run', 'export-table', '-p', 'table=employee', '-p', 'to=csv'], /needs the role admin/],
    [['status', '../jobs'], /No execution has the id/],
    [['jobs', '--api-key', 'wrong'], /The API key is not known/],
    [['jobs', '--url', 'localhost:3000'], /--url must be like/],
  ])('ends %j as misuse', async (words, message) => {
    expect(await cli.run(...words)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});
