import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { employeeRow, employeeRows, employeesCsv } from '../support/employees.js';
import { until } from '../support/process.js';

const PATH = '/jobs/import-employees/executions';
const CSV = employeesCsv(employeeRow(1));
const FILE = [Buffer.from(CSV), 'a.csv'] as const;

describe('a launch', () => {
  let app;
  beforeAll(async () => {
    app = await startApp();
  });
  const post = () => app.http.post(PATH).set('Prefer', 'wait=60');

  test('answers 202 with a Location, without waiting', async () => {
    const { body, headers } = await app.http
      .post(PATH)
      .attach('file', ...FILE)
      .expect(202);
    expect(headers.location).toBe(`/executions/${body.id}`);
    expect((await app.execution(body.id, 60)).status).toBe('COMPLETED');
  });

  test('takes text parts before and after the file, and an empty one as not given', async () => {
    const { body } = await post()
      .field('skipLimit', '5')
      .attach('file', FILE[0], 'Büro 東京.csv')
      .field('chunkSize', '7')
      .field('encoding', '');
    expect(body.parameters).toEqual({ skipLimit: 5, chunkSize: 7 });
    expect(body.uploads).toMatchObject([{ field: 'file', name: 'Büro 東京.csv', size: CSV.length }]);
  });

  test.each(['text/csv', 'application/octet-stream', 'application/x-www-form-urlencoded'])(
    'takes a raw body as %s, with parameters in the query',
    async (type) => {
      const { body } = await post().query({ skipLimit: 2, header: 'true' }).type(type).send(CSV).expect(202);
      expect(body).toMatchObject({ totals: { written: 1 }, parameters: { skipLimit: 2, header: true } });
    },
  );

  test('names a raw file from Content-Disposition, and never makes a path of it', async () => {
    const disposition = "attachment; filename*=UTF-8''..%2F..%2Fa%2Bb%00%C3%A4.csv";
    const { body } = await post().set('Content-Disposition', disposition).type('csv').send(CSV);
    expect(body).toMatchObject({ status: 'COMPLETED', uploads: [{ name: 'a+b_ä.csv' }] });
  });

  test('is followed by server-sent events to its end', async () => {
    const { id } = await app.launch(
      'import-employees',
      employeesCsv(...employeeRows(20_000)),
      { chunkSize: 100 },
      { wait: 0 },
    );
    const response = await fetch(`${app.url}/executions/${id}/events`);
    expect(response.headers.get('content-type')).toMatch(/^text\/event-stream/);
    const events = [...(await response.text()).matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
    expect(events.at(-1)).toEqual(await app.execution(id));
    expect(events.at(-1).status).toBe('COMPLETED');
    const counts = events.map(({ totals }) => totals.records);
    expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  });

  test.each([
    ['/executions/unknown', 404, /unknown/],
    ['/executions/%00/items', 404, /No execution/],
    ['/executions/%E0%A4%A/items', 400, /./],
    ['/jobs/unknown', 404, /import-employees/],
    ['/executions?limit=10001', 400, /limit/],
    ['/executions?limit=x', 400, /limit/],
    ['/executions?cursor=x', 400, /cursor/],
    ['/executions?status=DONE', 400, /status/],
    ['/nothing', 404, /nothing/],
  ])('GET %s is a %i problem', async (path, status, detail) => {
    const { body } = await app.http
      .get(path)
      .expect(status)
      .expect('Content-Type', /^application\/problem\+json/);
    expect(body).toMatchObject({ status, detail: expect.stringMatching(detail) });
  });

  test('has an operation of its own in the OpenAPI document', async () => {
    const { body } = await app.http.get('/docs-json').expect(200);
    const { properties, required } = body.paths[PATH].post.requestBody.content['multipart/form-data'].schema;
    expect(required).toEqual(['file']);
    expect(properties).toMatchObject({ file: { format: 'binary' }, skipLimit: { type: 'integer', default: 100 } });
  });
});

describe('a launch that is refused or broken off leaves no file and no execution', () => {
  let app;
  beforeAll(async () => {
    app = await startApp({ MAX_UPLOAD_BYTES: '100000', MAX_UPLOAD_FILES: '3', UPLOAD_IDLE_SECONDS: '2' });
  });
  const uploads = () => readdirSync(app.dataDir, { recursive: true }).filter((path) => /^uploads./.test(String(path)));
  const expectNothingLeft = async () => {
    await until(() => uploads().length === 0, `the uploads in ${join(app.dataDir, 'uploads')} to go`, 10);
    expect(await app.all('/executions')).toEqual([]);
  };
  const part = `--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n${CSV}`;
  const big = Buffer.alloc(3_000_000, 'x');

  test.each([
    ['no file', (post) => post.field('skipLimit', '1'), 400, /"file" is missing/],
    ['no body', (post) => post, 400, /"file" is missing/],
    ['JSON and no file', (post) => post.send({ parameters: {} }), 400, /"file" is missing/],
    ['an empty file', (post) => post.attach('file', Buffer.alloc(0), 'a.csv'), 400, /a\.csv is empty/],
    ['a file under another name', (post) => post.attach('upload', ...FILE), 400, /"upload".*file/],
    ['two files', (post) => post.attach('file', ...FILE).attach('file', ...FILE), 400, /one "file"/],
    [
      'a bad parameter after the file',
      (post) => post.attach('file', ...FILE).field('skipLimit', 'many'),
      400,
      /skipLimit/,
    ],
    ['a chunk size of 0', (post) => post.query({ chunkSize: 0 }).type('csv').send(CSV), 400, /chunkSize/],
    ['an unknown encoding', (post) => post.query({ encoding: 'klingon' }).type('csv').send(CSV), 400, /encoding/],
    ['a file that lost its line breaks', (post) => post.type('form').send(CSV.replaceAll('\n', '')), 400, /curl -d/],
    ['a path in place of a file', (post) => post.field('file', 'a.csv'), 400, /-F file=@path/],
    ['an unknown parameter', (post) => post.query('__proto__=1').type('csv').send(CSV), 400, /no such parameter/],
    [
      'multipart that never closes',
      (post) => post.type('multipart/form-data; boundary=b').send(part),
      400,
      /multipart/,
    ],
    ['multipart without a boundary', (post) => post.type('multipart/form-data').send(part), 400, /multipart/],
    ['too many files', (post) => [1, 2, 3, 4].reduce((each) => each.attach('file', ...FILE), post), 413, /3 files/],
    ['too many bytes', (post) => post.attach('file', big, 'a.csv'), 413, /100000 bytes/],
  ])('%s', async (_, send, status, detail) => {
    const { body } = await send(app.http.post(PATH)).expect(status);
    expect(body.detail).toMatch(detail);
    await expectNothingLeft();
  });

  const FORMS = [
    ['raw', 'text/csv', CSV],
    ['multipart', 'multipart/form-data; boundary=b', part],
  ];
  const begin = (type, start) => {
    const socket = connect(Number(new URL(app.url).port), '127.0.0.1').on('error', () => {});
    const send = (text) => socket.write(`${Buffer.byteLength(text).toString(16)}\r\n${text}\r\n`);
    socket.write(
      `POST ${PATH} HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\nTransfer-Encoding: chunked\r\n\r\n`,
    );
    send(start);
    return { socket, send, answer: new Promise((resolve) => socket.once('data', (data) => resolve(String(data)))) };
  };

  test.each(FORMS)('a %s upload whose client goes away', async (_, type, start) => {
    const { socket } = begin(type, start);
    await until(() => uploads().length > 1);
    socket.destroy();
    await expectNothingLeft();
  });

  test.each(FORMS)('a %s upload of unknown length that grows past the limit', async (_, type, start) => {
    const { socket, send, answer } = begin(type, start);
    send(big.toString());
    expect(await answer).toMatch(/^HTTP\/1.1 413/);
    socket.destroy();
    await expectNothingLeft();
  });

  test.each(FORMS)('a %s upload that goes silent', async (_, type, start) => {
    expect(await begin(type, start).answer).toMatch(/^HTTP\/1.1 408/);
    await expectNothingLeft();
  });
});
