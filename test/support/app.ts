import { Test } from '@nestjs/testing';
import request from 'supertest';
import { BatchJob, BatchModule, JobLauncher, JobOperator } from '../../src/index.js';
import { startServer } from '../../src/server/server.js';
import { readSettings } from '../../src/server/settings.js';
import { afterFile, temporaryFolder } from './databases.js';

/** A provider for what `job(…).step(…)` returns. */
export function jobProvider(builder) {
  class TestJob {
    define = () => builder;
  }
  BatchJob()(TestJob);
  return TestJob;
}

/** The library with the given job builders and no routes. It closes after the test file, if not before. */
export async function startJobs(jobs, options = {}, metadata = {}) {
  const dataDir = options.dataDir ?? temporaryFolder();
  const module = await Test.createTestingModule({
    imports: [BatchModule.forRoot({ routes: false, ...options, dataDir }), ...(metadata.imports ?? [])],
    providers: [...jobs.map(jobProvider), ...(metadata.providers ?? [])],
  }).compile();
  module.useLogger(false);
  const close = once(() => module.close());
  afterFile(close);
  await module.init();
  const [launcher, operator] = [module.get(JobLauncher), module.get(JobOperator)];
  return {
    ...{ module, launcher, operator, dataDir, close },
    /** Launches, and returns the execution once it has ended. */
    run: async (name, launch?) => operator.wait((await launcher.launch(name, launch)).id),
    restart: async (id, parameters?) => operator.wait((await operator.restart(id, { parameters })).id),
  };
}

/** The whole server in this process, on a free port, with settings as in the environment. */
export async function startApp(variables = {}, imports = []) {
  const dataDir = variables.DATA_DIR ?? temporaryFolder();
  const app = await startServer(readSettings({ PORT: '0', ...variables, DATA_DIR: dataDir }), {
    imports,
    logger: false,
  });
  const close = once(() => app.close());
  afterFile(close);
  return { app, dataDir, close, ...clientOf(await app.getUrl()) };
}

export function clientOf(url: string) {
  const http = request(url);
  return {
    url,
    http,
    /** Uploads one file as multipart, and returns the execution once it has ended, or after `wait` seconds. */
    async launch(job: string, content?: string | Buffer, parameters = {}, { name = 'input.csv', wait = 100 } = {}) {
      const post = http.post(`/jobs/${job}/executions`).set('Prefer', `wait=${wait}`);
      const response = await (content === undefined
        ? post.send({ parameters })
        : post.field(parameters).attach('file', Buffer.from(content), name));
      if (response.status !== 202) throw new Error(`The launch gave ${response.status}: ${response.text}`);
      return response.body;
    },
    execution: async (id: string, wait = 0) =>
      (await http.get(`/executions/${id}`).set('Prefer', `wait=${wait}`).expect(200)).body,
    /** Every item of every page of a list. */
    async all(path: string, limit = 10_000) {
      const items = [];
      for (let cursor; cursor !== null;) {
        const { body } = await http.get(path).query({ limit, cursor }).expect(200);
        items.push(...body.items);
        cursor = body.next;
      }
      return items;
    },
  };
}

function once(action) {
  let result;
  return () => (result ??= action());
}
