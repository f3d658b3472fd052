import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { job, mapWriter, RecordError, writeToAll } from '../../src/index.js';
import { tableWriter } from '../../src/sql.js';
import { mongoWriter } from '../../src/mongo.js';
import { readSettings } from '../../src/server/settings.js';
import { startApp, startJobs } from '../support/app.js';
import { query, temporaryFolder } from '../support/databases.js';
import { employeeRow, employeeRows, employeesCsv } from '../support/employees.js';
import { startEndpoint } from '../support/http-endpoint.js';
import { mongoApp, newMongoUrl } from '../support/mongo.js';
import { describeWith } from '../support/servers.js';

const sample = (name) => readFileSync(new URL(`../../samples/${name}`, import.meta.url), 'utf8');

it('lists the MongoDB jobs as unavailable without MONGODB_URL', async () => {
  const { http } = await startApp();
  for (const name of ['import-employees-mongo', 'upload-orders']) {
    expect((await http.get(`/jobs/${name}`)).body.unavailable).toBe('It needs MongoDB: set MONGODB_URL.');
  }
});

it('stops the start for a wrong address or target, and repeats no secret', async () => {
  await expect(startApp({ MONGODB_URL: 'mongodb://me:s3cret@' })).rejects.toThrow(
    /^The setting MONGODB_URL is wrong: it is not an address like mongodb:\/\/host\/database.$/,
  );
  expect(() => readSettings({ SFTP_TARGETS: '{"bank":s3cret}' })).toThrow(
    /^The setting SFTP_TARGETS is wrong: it is not JSON.$/,
  );
  expect(() => readSettings({ HTTP_ENDPOINTS: '{"shop":{"url":"s3cret"}}' })).toThrow(
    'The setting HTTP_ENDPOINTS is wrong: HTTP endpoint "shop": url must start with http:// or https://.',
  );
});

it('stops the start when the server of MONGODB_URL does not answer', async () => {
  const silent = createServer((socket) => socket.destroy());
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void silent.close());
  const MONGODB_URL = `mongodb://me:s3cret@127.0.0.1:${silent.address().port}/x?serverSelectionTimeoutMS=100`;
  const error = await startApp({ MONGODB_URL }).catch((error) => error);
  expect(error.message).toContain('Cannot connect to the server of MONGODB_URL');
  expect(error.message).not.toContain('s3cret');
});

describeWith('TEST_MONGODB_URL', 'jobs on MongoDB', (server) => {
  const url = newMongoUrl(server);
  let mongo, shop, app;
  beforeAll(async () => {
    [mongo, shop] = [await mongoApp(url), await startEndpoint()];
    const endpoints = { shop: { url: shop.url, headers: { authorization: 'Bearer s3cret' } } };
    app = await startApp({ MONGODB_URL: url, HTTP_ENDPOINTS: JSON.stringify(endpoints) });
  });
  afterAll(async () => {
    await app.close();
    await Promise.all([mongo.drop(), shop.close()]);
  });
  const items = ({ id }, limit?) => app.all(`/executions/${id}/items`, limit);
  const rejects = ({ id }) => app.all(`/executions/${id}/rejects`);

  it('import-employees-mongo loads the sample as import-employees does, and keeps launches apart', async () => {
    const inSql = await app.launch('import-employees', sample('employees.csv'));
    for (const partitions of [1, 1]) {
      const execution = await app.launch('import-employees-mongo', sample('employees.csv'), { partitions });
      expect(execution).toMatchObject({ status: 'COMPLETED', totals: inSql.totals });
      expect(await items(execution)).toEqual(expect.arrayContaining(await items(inSql)));
      expect(await items(execution)).toHaveLength(inSql.totals.written);
    }
  });

  it('import-employees-mongo rejects one of two rows with the same id across ranges, with true line numbers', async () => {
    const rows = [...employeeRows(300, '"Two\nlines"'), employeeRow(1), 'x,Name,Lisbon,Engineer,soon,'];
    const execution = await app.launch('import-employees-mongo', employeesCsv(...rows), {
      partitions: 3,
      chunkSize: 40,
    });
    expect(execution).toMatchObject({ status: 'COMPLETED', totals: { records: 302, written: 300, rejected: 2 } });
    expect(execution.steps.filter(({ name }) => name !== 'load')).toHaveLength(3);
    expect(new Set((await items(execution, 70)).map(({ id }) => id)).size).toBe(300);
    expect((await rejects(execution)).map(({ line }) => line).sort()).toBeOneOf([
      [2, 603],
      [602, 603],
    ]);
  });

  it('upload-orders posts and flags the unsent orders, and leaves a rejected one for the next launch', async () => {
    const orders = mongo.collection('orders');
    await orders.insertMany(JSON.parse(sample('orders.json')));
    shop.answer = ({ body }) => (body._id === 'A-1003' ? [422, {}, 'over the credit limit'] : 201);
    const first = await app.launch('upload-orders', undefined, { endpoint: 'shop', chunkSize: 1 });
    expect(first).toMatchObject({ status: 'COMPLETED', totals: { records: 3, written: 2, rejected: 1 } });
    expect(shop.requests[0].body).toEqual({ _id: 'A-1001', customer: 'Baker, Hill & Co', total: '120.50' });
    expect(await items(first)).toMatchObject([
      { _id: 'A-1001', sent: true },
      { _id: 'A-1004', sent: true },
    ]);
    expect(await rejects(first)).toMatchObject([
      {
        raw: expect.stringContaining('A-1003'),
        errors: [{ message: expect.stringContaining('over the credit limit') }],
      },
    ]);

    shop.answer = ({ headers }) => [401, {}, `${headers.authorization} has expired`];
    const second = await app.launch('upload-orders', undefined, { endpoint: 'shop' });
    expect(second).toMatchObject({ status: 'FAILED', totals: { records: 0 } });
    expect(second.exitDescription).toContain('answered 401: *** has expired');
    shop.answer = () => 201;
    const { body } = await app.http.post(`/executions/${second.id}/restart`).expect(202);
    expect(await app.execution(body.id, 60)).toMatchObject({ status: 'COMPLETED', totals: { records: 1, written: 1 } });
    expect(await orders.countDocuments({ sent: true })).toBe(4);
  });

  async function besideSql(name, writer, skip = true) {
    const databaseUrl = `sqlite:${temporaryFolder()}/jobs.db`;
    await query(databaseUrl, 'CREATE TABLE copy (id integer PRIMARY KEY CHECK (id <> 3))');
    const builder = job(name).step('copy', (step) => {
      const settings = step
        .read(() => [1, 2, 3, 4].map((id) => ({ id })))
        .write(() => writeToAll(writer, tableWriter('copy')));
      return skip ? settings.skip({ on: [RecordError], limit: 5 }) : settings;
    });
    const providers = [{ provide: 'DatabaseConnection', useValue: mongo.resolve('DatabaseConnection') }];
    const jobs = await startJobs([builder], { databaseUrl }, { providers });
    onTestFinished(jobs.close);
    const { status } = await jobs.run(name);
    const ids = (rows) => rows.map(({ id }) => id);
    return {
      status,
      sql: ids(await query(databaseUrl, 'SELECT id FROM copy')),
      mongo: ids(await mongo.collection(name).find().toArray()),
    };
  }

  it('a record that either SQL or MongoDB refuses is in neither', async () => {
    const writer = mongoWriter({ collection: 'both', indexes: [{ key: { u: 1 }, unique: true }] });
    const twoEach = mapWriter(
      ({ id }) => [
        { id, u: -id },
        { id, u: id === 2 ? 1 : id },
      ],
      writer,
    );
    expect(await besideSql('both', twoEach)).toEqual({ status: 'COMPLETED', sql: [1, 4], mongo: [1, 1, 4, 4] });
  });

  it('a failing SQL writer leaves nothing in MongoDB, and a failing MongoDB rolls the SQL back', async () => {
    const failed = { status: 'FAILED', sql: [], mongo: [] };
    expect(await besideSql('first', mongoWriter({ collection: 'first' }), false)).toEqual(failed);
    const unacknowledged = mongoWriter({ collection: 'second', writeConcern: { w: 5, wtimeoutMS: 100 } });
    expect(await besideSql('second', unacknowledged)).toMatchObject({ status: 'FAILED', sql: [] });
  });
});
