import { request as httpRequest } from 'node:http';
import { Body, Controller, Post, SetMetadata, UnauthorizedException, VersioningType } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Test } from '@nestjs/testing';
import request from 'supertest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fileReader, jsonWriter } from '../../src/files.js';
import { BatchModule, job, RecordError } from '../../src/index.js';
import { jobProvider } from '../support/app.js';
import { temporaryFolder } from '../support/databases.js';

// The real page needs a build.
vi.mock('../../src/http/dashboard-page.js', () => ({
  readDashboardPage: async () => ({ html: '<p>Page</p>', policy: "default-src 'none'", etag: '"1"' }),
}));

const copy = job('copy', { files: { file: 'one' }, items: async () => ({ items: [], next: null }) }).step(
  'copy',
  (step) =>
    step
      .read(({ files }) => fileReader(files.file))
      .process((row) => {
        if (row.name === 'bad') throw new RecordError('Bad');
        return row;
      })
      .write(() => jsonWriter({ name: 'all rows.json' }))
      .skip({ on: [RecordError], limit: 5 }),
);
const idle = job('idle').step('idle', (step) => step.tasklet(({ signal }) => untilAborted(signal)));

function untilAborted(signal) {
  signal.throwIfAborted();
  return new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
}

@Controller('notes')
class NotesController {
  @Post() add(@Body() note) {
    return note;
  }
}

const Public = () => SetMetadata('isPublic', true);

/** A global guard of the usual kind. It leaves the user on the platform's own request. */
const signedInGuard = {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    request.user = request.headers['x-user'];
    if (request.user || new Reflector().get('isPublic', context.getHandler())) return true;
    throw new UnauthorizedException();
  },
};

describe.each([
  ['Express', ExpressAdapter],
  ['Fastify', FastifyAdapter],
])('a host on %s', (platform, Adapter) => {
  async function startHost(options, prepare = (_) => {}) {
    const module = await Test.createTestingModule({
      imports: [BatchModule.forRoot({ dataDir: temporaryFolder(), metrics: true, ...options })],
      providers: [copy, idle].map(jobProvider),
      controllers: [NotesController],
    }).compile();
    const app = module.createNestApplication(new Adapter(), { logger: false, forceCloseConnections: true });
    onTestFinished(() => app.close());
    prepare(app);
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    return { app, url, http: request(url) };
  }

  it('serves every route', async () => {
    const { app, url, http } = await startHost({ routes: { prefix: 'batch' } }, (app) => {
      app.setGlobalPrefix('api').enableCors();
    });
    const launch = (name) => http.post(`/api/batch/jobs/${name}/executions`);
    const launchAndWait = () => launch('copy').set('Prefer', 'wait=60');

    const csv = 'id,name\n1,Ada\n2,bad\n';
    const { body, headers } = await launchAndWait().attach('file', Buffer.from(csv), 'a.csv').expect(202);
    const at = `/api/batch/executions/${body.id}`;
    expect(body.totals).toMatchObject({ written: 1, rejected: 1 });
    expect(headers).toMatchObject({ location: at, 'access-control-allow-origin': '*' });
    for (const type of ['text/csv', 'text/plain', 'application/octet-stream']) {
      expect((await launchAndWait().type(type).send(csv).expect(202)).body.totals.written).toBe(1);
    }
    for (const path of ['jobs', 'jobs/copy', 'jobs/copy/executions', 'executions', 'caller', 'metrics', 'schedules']) {
      await http.get(`/api/batch/${path}`).expect(200);
    }
    for (const path of ['', '/items', '/files']) await http.get(at + path).expect(200);
    await http.get(`${at}/rejects`).accept('text/csv').expect(200, /2,bad/);
    await http.get(`${at}/files/all%20rows.json`).expect(200, [{ id: '1', name: 'Ada' }]);
    await http.delete(at).expect(204);
    await http
      .get(at)
      .expect(404)
      .expect('Content-Type', /problem\+json/)
      .expect('Access-Control-Allow-Origin', '*');

    // The first event arrives while the run goes on.
    const running = (await launch('idle').send({ parameters: {} }).expect(202)).headers.location;
    const events = (await fetch(`${url}${running}/events`)).body.pipeThrough(new TextDecoderStream());
    let text = '';
    for await (const piece of events) {
      if (text === '') await http.post(`${running}/stop`).type('json').expect(202);
      text += piece;
    }
    expect(JSON.parse(text.trim().split('data: ').at(-1)).status).toBe('STOPPED');
    const restarted = (await http.post(`${running}/restart`).expect(202)).headers.location;
    await http.post(`${restarted}/stop`).set('Prefer', 'wait=60').expect(202);
    await http.post(`${restarted}/abandon`).expect(202);

    const schedule = '/api/batch/schedules/leap';
    await http.put(schedule).send({ job: 'idle', cron: '0 0 29 2 *' }).expect(200);
    await http.get(schedule).expect(200, /"job":"idle"/);
    await http.delete(schedule).expect(204);

    // Any other route at least answers for itself.
    const { paths } = SwaggerModule.createDocument(app, new DocumentBuilder().build());
    const routes = Object.keys(paths).filter((path) => path.startsWith('/api/batch/'));
    expect(routes.length).toBeGreaterThan(15);
    for (const route of routes) {
      const path = route.replace('executions/{id}', restarted.replace('/api/batch/', '')).replace('{name}', 'copy');
      for (const method of Object.keys(paths[route]).filter((method) => method !== 'delete')) {
        const { status, type } = await http[method](path).type('text/csv');
        expect(status, `${method} ${path}`).toBeLessThan(500);
        if (status >= 400) expect(type).toBe('application/problem+json');
      }
    }
    await http.post('/api/notes').send({ text: 'a' }).expect(201, { text: 'a' });
  });

  it("streams an upload under our limits, and leaves the host's parsers to its own routes", async () => {
    const { app, url, http } = await startHost({ maxUploadBytes: 3_000_000 });
    const launch = () => http.post('/jobs/copy/executions').set('Prefer', 'wait=60');
    const rows = `id,name\n${`1,${'a'.repeat(997)}\n`.repeat(2000)}`;
    expect((await launch().type('text/plain').send(rows).expect(202)).body.totals.written).toBe(2000);

    // The refusal comes although the body never ends.
    const status = await new Promise((resolve, reject) => {
      const upload = httpRequest(`${url}/jobs/copy/executions`, { method: 'POST' }, ({ statusCode }) => {
        resolve(statusCode);
        upload.destroy();
      });
      upload.on('error', reject).write(rows + rows);
    });
    expect(status).toBe(413);

    if (platform === 'Fastify') {
      await http.post('/notes').type('text/csv').send('a').expect(415);
      const headers = { 'content-type': 'application/json', prefer: 'wait=60' };
      const injected = await app.inject({ method: 'POST', url: '/jobs/copy/executions', headers, body: '[{"id":1}]' });
      expect(injected.json().totals.written).toBe(1);
      await http
        .put('/schedules/a')
        .type('json')
        .send('{')
        .expect(400, /not valid JSON/);
    }
  });

  it('lets the page of the dashboard through a global guard, and needs no version in a header', async () => {
    const routes = { prefix: 'batch', dashboard: true, dashboardDecorators: [Public()] };
    const identify = ({ user }) => ({ name: user, role: 'admin' });
    const { http } = await startHost({ routes, identify }, (app) => {
      app.useGlobalGuards(signedInGuard);
      app.enableVersioning({ type: VersioningType.HEADER, header: 'X-Version', defaultVersion: '1' });
    });
    const { headers } = await http.get('/batch').expect(200, '<p>Page</p>');
    await http.get('/batch').set('If-None-Match', headers.etag).expect(304);
    await http.get('/batch/caller').expect(401);
    await http.get('/batch/caller').set('X-User', 'ann').expect(200, { name: 'ann', role: 'admin' });
    await http.get('/batch/metrics').set('X-User', 'ann').expect(200);
    await http.get('/batch/jobs').set({ 'X-User': 'ann', 'X-Version': '1' }).expect(200);
    await http.post('/notes').set('X-User', 'ann').send({}).expect(404);
  });

  it('can put its keys in the place of a global guard, and follows a version in the address', async () => {
    const apiKeys = [{ name: 'ops', role: 'admin', secret: 'secret' }];
    const prepare = (app) =>
      app.useGlobalGuards(signedInGuard).enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
    const { http } = await startHost({ routes: { decorators: [Public()] }, apiKeys }, prepare);
    await http.get('/v1/jobs').expect(401, /Send an API key/);
    await http.get('/v1/jobs').auth('secret', { type: 'bearer' }).expect(200);

    const other = await startHost({ routes: { prefix: 'batch', dashboard: true }, apiKeys }, prepare);
    await other.http.get('/v1/batch').expect(401);
    await other.http.get('/v1/batch/jobs').auth('secret', { type: 'bearer' }).expect(401);
  });
});
