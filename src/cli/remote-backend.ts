import { randomUUID } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '../core/definition.js';
import { hasEnded } from '../core/status.js';
import type { JobDescription } from '../launch/registry/job-registry.js';
import type { Execution } from '../repository/execution-types.js';
import type { Backend, Launch, Parameters } from './backend.js';
import { type Call, HttpClient } from './http-client.js';

/** Carries out the commands through the REST routes of a running server. */
export function remoteBackend(url: string, apiKey: string | undefined): Backend {
  const client = new HttpClient(url, apiKey);
  const jobPath = (name: string) => `/jobs/${encodeURIComponent(name)}`;
  const executionPath = (id: string) => `/executions/${encodeURIComponent(id)}`;
  const itemsOf = async <Item>(path: string) => {
    const { items } = await client.json<Page<Item>>(path);
    if (Array.isArray(items)) {
      return items;
    }
    throw client.notChunkwiseError();
  };
  return {
    jobs: () => itemsOf<JobDescription>('/jobs'),
    inboxes: () => itemsOf('/inboxes'),
    launch(jobName, launch) {
      const call = launch.files.length > 0 ? multipart(launch) : parametersBody(launch.parameters);
      return client.json(
        `${jobPath(jobName)}/${launch.check ? 'checks' : 'executions'}`,
        withKey(call, launch.idempotencyKey),
      );
    },
    launchFrom: (id, { parameters, idempotencyKey, check }) =>
      client.json(
        `${executionPath(id)}/${check ? 'check' : 'launch'}`,
        withKey(parametersBody(parameters), idempotencyKey),
      ),
    template: async (jobName, format) => buffer(await client.send(`${jobPath(jobName)}/template?format=${format}`)),
    restart: (id, parameters) => client.json(`${executionPath(id)}/restart`, parametersBody(parameters)),
    stop: (id) => client.json(`${executionPath(id)}/stop`, { body: [] }),
    correct: (id, launch) =>
      client.json(`${executionPath(id)}/corrections`, withKey(multipart(launch), launch.idempotencyKey)),
    undo: (id) => client.json(`${executionPath(id)}/undo`, { body: [] }),
    tables({ dataSource = '', schema = '', cursor = '' }) {
      const query = new URLSearchParams({ dataSource, schema, cursor });
      return client.json(`/tables?${query.toString()}`);
    },
    async wait(id, seconds) {
      const deadline = Date.now() + seconds * 1000;
      const execution = await client.json<Execution>(executionPath(id), { headers: { Prefer: `wait=${seconds}` } });
      // A server that is shutting down responds at once. Waiting out the time keeps the caller from polling in a tight loop.
      if (!hasEnded(execution.status)) {
        await sleep(Math.max(0, deadline - Date.now()));
      }
      return execution;
    },
    latest(limit, filter) {
      const given = Object.entries({ limit, ...filter }).filter(([, value]) => value !== undefined);
      const query = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
      return itemsOf<Execution>(`/executions?${query.toString()}`);
    },
    logs: (id, cursor = '') => client.json(`${executionPath(id)}/logs?cursor=${encodeURIComponent(cursor)}`),
    notifications: (id) => itemsOf(`${executionPath(id)}/notifications`),
    rejects: (id, cursor = '') => client.json(`${executionPath(id)}/rejects?cursor=${encodeURIComponent(cursor)}`),
    rejectsSummary: (id, limit) => client.json(`${executionPath(id)}/rejects/summary?limit=${limit}`),
    rejectsCsv: (id) => client.send(`${executionPath(id)}/rejects`, { headers: { Accept: 'text/csv' } }),
    async outputs(id, limit) {
      const { items, next } = await client.json<Page<{ name: string }>>(`${executionPath(id)}/files?limit=${limit}`);
      return {
        items: items.map(({ name }) => `${client.base}${executionPath(id)}/files/${encodeURIComponent(name)}`),
        next,
      };
    },
    close: () => Promise.resolve(),
  };
}

function withKey(call: Call, idempotencyKey: string | undefined): Call {
  return idempotencyKey === undefined
    ? call
    : { ...call, headers: { ...call.headers, 'Idempotency-Key': idempotencyKey } };
}

function parametersBody(parameters: Parameters): Call {
  return { headers: { 'Content-Type': 'application/json' }, body: [JSON.stringify({ parameters })] };
}

/** A launch as a streamed `multipart/form-data` body, so that no file is held in memory. */
function multipart({ parameters, files }: Launch): Call {
  const boundary = randomUUID();
  const partHeader = (name: string, more = '') =>
    `--${boundary}\r\nContent-Disposition: form-data; name="${name.replace(/["\\\r\n]/g, encodeURIComponent)}"${more}\r\n\r\n`;
  async function* parts() {
    for (const [name, values] of Object.entries(parameters)) {
      for (const value of [values].flat()) {
        yield `${partHeader(name)}${value}\r\n`;
      }
    }
    for (const { field, name, content } of files) {
      const percentEncodedName = Buffer.from(name).toString('hex').replace(/../g, '%$&');
      yield partHeader(field, `; filename*=utf-8''${percentEncodedName}\r\nContent-Type: application/octet-stream`);
      yield* content;
      yield '\r\n';
    }
    yield `--${boundary}--\r\n`;
  }
  return { headers: { 'Content-Type': `multipart/form-data; boundary=${boundary}` }, body: parts() };
}
