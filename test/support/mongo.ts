import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { MongooseModule, getConnectionToken } from '@nestjs/mongoose';
import { Test } from '@nestjs/testing';
import { standaloneRun } from '../../src/testing/standalone-run.js';

/** The URL of a new database on the server. */
export function newMongoUrl(serverUrl: string) {
  const url = new URL(serverUrl);
  url.pathname = `/chunkwise_${randomBytes(6).toString('hex')}`;
  return url.href;
}

export function throughPort(mongoUrl: string, port: number) {
  const url = new URL(mongoUrl);
  url.host = `127.0.0.1:${port}`;
  url.searchParams.set('directConnection', 'true');
  return url.href;
}

/** A Nest application with one connection and these models, and runs that find their providers in it. */
export async function mongoApp(url: string, schemas = {}, connectionName?: string) {
  const models = Object.entries(schemas).map(([name, schema]) => ({ name, schema }));
  const app = await Test.createTestingModule({
    imports: [MongooseModule.forRoot(url, { connectionName }), MongooseModule.forFeature(models, connectionName)],
  }).compile();
  const connection = app.get(getConnectionToken(connectionName));
  await Promise.all(Object.values(connection.models).map((model) => model.init()));
  const resolve = (token) => app.get(token, { strict: false });
  return {
    resolve,
    collection: (name) => connection.db.collection(name),
    db: connection.db,
    run: (overrides) => standaloneRun(tmpdir(), { resolve, ...overrides }),
    close: () => app.close(),
    async drop() {
      await connection.dropDatabase();
      await app.close();
    },
  };
}
