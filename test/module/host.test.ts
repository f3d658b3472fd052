import { Test } from '@nestjs/testing';
import request from 'supertest';
import { DataSource } from 'typeorm';
import { expect, it, onTestFinished } from 'vitest';
import { BATCH_ENTITIES, BatchModule, job, JobLauncher, JobOperator } from '../../src/index.js';
import { jobProvider } from '../support/app.js';
import { serverDatabases, temporaryFolder } from '../support/databases.js';
import { describeWith } from '../support/servers.js';

const nothing = job('nothing').step('idle', (step) => step.tasklet(() => {}));

class SignedInGuard {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    request.user = request.headers['x-user'];
    return request.user !== undefined;
  }
}

async function startHost(options, prepare = (_) => {}) {
  const module = await Test.createTestingModule({
    imports: [BatchModule.forRoot({ dataDir: temporaryFolder(), ...options })],
    providers: [jobProvider(nothing)],
  }).compile();
  const app = module.createNestApplication({ logger: false });
  onTestFinished(() => app.close());
  prepare(app);
  await app.listen(0, '127.0.0.1');
  return { app, http: request(await app.getUrl()) };
}

it("uses the host's guard, caller and prefixes, and no global pipe gets at the caller", async () => {
  const identify = ({ user }) =>
    user === 'nobody' ? undefined : { name: user, role: user === 'root' ? 'admin' : 'user' };
  const { http } = await startHost(
    { routes: { prefix: 'batch', guards: [SignedInGuard] }, metrics: true, identify },
    (app) => app.setGlobalPrefix('api').useGlobalPipes({ transform: () => undefined }),
  );
  const launch = () => http.post('/api/batch/jobs/nothing/executions').send({ parameters: {} });
  await launch()
    .expect(403)
    .expect('Content-Type', /problem\+json/);
  await launch().set('X-User', 'nobody').expect(401);
  const { body, headers } = await launch().set('X-User', 'ann').expect(202);
  expect([body.launchedBy, headers.location]).toEqual(['ann', `/api/batch/executions/${body.id}`]);

  await http.get(headers.location).set('X-User', 'bob').expect(404);
  await http.get('/api/batch/executions').set('X-User', 'bob').expect(200, { items: [], next: null });
  await http.get(headers.location).set('X-User', 'root').expect(200);
  await http.get('/api/batch/metrics').expect(403);
  await http.get('/api/batch/metrics').set('X-User', 'ann').expect(403);
  await http.get('/api/batch/metrics').set('X-User', 'root').expect(200);
});

it('serves only this machine, and neither metrics nor the dashboard, unless it is told to', async () => {
  const { http } = await startHost({});
  await http.get('/jobs').expect(200);
  await http.get('/jobs').set('Host', 'shop.example').expect(403);
  await http.get('/metrics').expect(404);
  await http.get('/').expect(404);
});

it("runs jobs with no routes, on the host's data source, and leaves that open", async () => {
  const dataSource = new DataSource({ type: 'better-sqlite3', database: ':memory:', entities: [...BATCH_ENTITIES] });
  onTestFinished(() => dataSource.destroy());
  const { app, http } = await startHost({ routes: false, dataSource });
  await http.get('/jobs').expect(404);
  await app.get(JobOperator).wait((await app.get(JobLauncher).launch('nothing')).id);
  await app.close();
  expect(await dataSource.query('SELECT status FROM chunkwise_job_execution')).toEqual([{ status: 'COMPLETED' }]);
});

it("says what a data source without the repository's entities lacks", async () => {
  const dataSource = new DataSource({ type: 'better-sqlite3', database: ':memory:' });
  onTestFinished(() => dataSource.destroy());
  await expect(startHost({ dataSource })).rejects.toThrow('Add BATCH_ENTITIES to the entities of the data source');
});

describeWith('TEST_POSTGRES_URL', 'a data source with replicas', (serverUrl) => {
  it('is refused unless it reads from the master', async () => {
    const url = await serverDatabases('postgres', serverUrl).create();
    const start = (defaultMode) => {
      const replication = { master: { url }, slaves: [{ url }], defaultMode };
      const dataSource = new DataSource({ type: 'postgres', replication, entities: [...BATCH_ENTITIES] });
      onTestFinished(() => dataSource.destroy());
      return startHost({ dataSource });
    };
    await expect(start(undefined)).rejects.toThrow("Set replication.defaultMode to 'master'");
    const { app } = await start('master');
    const { id } = await app.get(JobLauncher).launch('nothing');
    expect((await app.get(JobOperator).wait(id)).status).toBe('COMPLETED');
  });
});

it.each([undefined, '', 0, 'ann '])("shows nobody's executions to a caller whom the host names %j", async (name) => {
  const { app, http } = await startHost({ identify: () => ({ name, role: 'user' }) });
  await app.get(JobLauncher).launch('nothing', { caller: { name: 'ann', role: 'user' } });
  await http.get('/executions').expect(500);
});

it.each([
  [{ role: 'API' }, 'role must be one of api, worker, all, not "API"'],
  [{ leaseSeconds: Infinity }, 'leaseSeconds must be 86400 at most'],
])('refuses the options %o', async (options, message) => {
  await expect(startHost(options)).rejects.toThrow(message);
});
