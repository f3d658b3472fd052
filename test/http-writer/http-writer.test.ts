import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { mongo } from 'mongoose';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { TransientError } from '../../src/index.js';
import { HttpEndpoints, httpWriter } from '../../src/http.js';
import { standaloneRun } from '../../src/testing/standalone-run.js';
import { checkWriterContract } from '../../src/testing/writer-contract.js';
import { deliver } from '../support/deliver.js';
import { startEndpoint } from '../support/http-endpoint.js';

let shop;
beforeEach(async () => void (shop = await startEndpoint()));
afterEach(() => shop.close());

const resolver = (settings) => () => new HttpEndpoints({ shop: { url: `${shop.url}/orders`, ...settings } });
const newRun = (settings, overrides) => standaloneRun(tmpdir(), { resolve: resolver(settings), ...overrides });
const writer = (options) => httpWriter({ endpoint: 'shop', ...options });
const send = (items, options, run = newRun(), first = 0) => deliver(writer(options), run, items, first);
const bodies = () => shop.requests.map(({ body }) => body);

describe('Idempotency-Key', () => {
  it('lets an endpoint that honours it keep each item once, through every interruption', async () => {
    const result = await checkWriterContract({
      items: [1, 2, 2, 3],
      writer: () => writer(),
      chunkSizes: [1, 3],
      run: { resolve: resolver() },
      reset: () => (shop.requests = []),
      result: () => [...new Map(shop.requests.map(({ key, body }) => [key, body])).values()].sort(),
    });
    expect(result).toEqual([1, 2, 2, 3]);
  });

  it('differs between streams, and where another item has come to stand at a position', async () => {
    await send(['a']);
    await send(['b']);
    await send(['a'], {}, newRun({}, { streamKey: 'ff' }));
    expect(new Set(shop.requests.map(({ key }) => key)).size).toBe(3);
  });

  it('depends on nothing but the key option, where there is one', async () => {
    const key = ({ id }) => id;
    await send([{ id: 'é\n', at: 1 }], { key });
    await send([{ id: 'é\n', at: 2 }], { key }, newRun({}, { streamKey: 'ff' }), 5);
    expect(shop.requests.map(({ key }) => key)).toEqual([expect.stringMatching(/^[\da-f]{32}$/), shop.requests[0].key]);
    expect(await send([{}], { key })).toEqual([expect.stringContaining('no value for its Idempotency-Key')]);
  });

  it('is the same for a chunk only when it has the same items', async () => {
    for (const items of [
      [1, 2],
      [1, 2],
      [1, 2, 3],
    ])
      await send(items, { per: 'chunk' });
    const [first, again, longer] = shop.requests.map(({ key }) => key);
    expect([again === first, longer === first]).toEqual([true, false]);
  });
});

describe('requests', () => {
  it('carry the body, the headers and encoded path segments', async () => {
    const run = newRun({
      url: `${shop.url.replace('//', '//me:p%40ss@')}/orders/?v=2`,
      headers: { 'X-Shop': 'north' },
    });
    const options = { method: 'PUT', path: ({ id }) => [id], body: ({ total }) => ({ total }) };
    expect(await send([{ id: 'a/b?c', total: 2n ** 60n }, { id: '..' }], options, run)).toEqual([
      '1 InvalidRecordError: ".." cannot be part of a URL',
    ]);
    const headers = {
      'x-shop': 'north',
      'content-type': 'application/json',
      authorization: `Basic ${btoa('me:p@ss')}`,
    };
    expect(shop.requests).toMatchObject([
      { method: 'PUT', url: '/orders/a%2Fb%3Fc?v=2', headers, body: { total: '1152921504606846976' } },
    ]);
  });

  it('never change a number', async () => {
    expect(await send([{ id: mongo.Long.fromString('9007199254740993') }, { total: NaN }])).toEqual([
      '1 InvalidRecordError: total: NaN cannot be sent as JSON',
    ]);
    expect(bodies()).toEqual([{ id: '9007199254740993' }]);
  });

  it('are open side by side, up to the limit', async () => {
    const waiting = [];
    let most = 0;
    shop.answer = async () => {
      const released = new Promise((resolve) => waiting.push(resolve));
      most = Math.max(most, waiting.length);
      if (waiting.length === 3) sleep(20).then(() => waiting.splice(0).forEach((resolve) => resolve()));
      return released.then(() => 201);
    };
    await send([...Array(9).keys()], { concurrency: 3 });
    expect([most, shop.requests.length]).toEqual([3, 9]);
  });

  it('end when the run is aborted', async () => {
    const stop = new AbortController();
    shop.answer = () => void stop.abort();
    await expect(send([1, 2], { concurrency: 1 }, newRun({}, { signal: stop.signal }))).rejects.toThrow('aborted');
    expect(bodies()).toEqual([1]);
  });
});

describe('answers', () => {
  it.each([400, 409, 422])('%i rejects that item', async (status) => {
    shop.answer = ({ body }) => (body === 2 ? [status, {}, 'no\nsuch product'] : 200);
    expect(await send([1, 2, 3])).toEqual([
      `1 ConstraintError: HTTP endpoint "shop" answered ${status}: no such product`,
    ]);
    expect(bodies().sort()).toEqual([1, 2, 3]);
  });

  it.each([302, 401, 403, 404])('%i fails the step at once', async (status) => {
    shop.answer = () => [status, { location: '/login' }];
    const error = await send([1, 2], { concurrency: 1 }).catch((error) => error);
    expect(String(error)).toBe(`FatalError: HTTP endpoint "shop" answered ${status}. Check its URL and credentials.`);
    expect(bodies()).toEqual([1]);
  });

  it.each([
    ['a 503', () => 503, 'answered 503'],
    ['a dropped connection', (_, response) => void response.destroy(), 'could not be reached'],
    ['silence', () => {}, 'did not answer within 0.3 s'],
  ])('%s is tried again under the same key, and is never a reject', async (name, answer, problem) => {
    shop.answer = answer;
    const run = newRun(name === 'silence' ? { timeoutSeconds: 0.3 } : {});
    const error = await send([1], { attempts: 2 }, run).catch((error) => error);
    expect(error).toBeInstanceOf(TransientError);
    expect(error.message).toContain(problem);
    await expect.poll(() => shop.requests.map(({ key }) => key)).toEqual([shop.requests[0].key, shop.requests[0].key]);
  });

  it('Retry-After is waited out, also when the chunk is tried again, and what was accepted is not sent again', async () => {
    shop.answer = () => (shop.requests.length === 2 ? [429, { 'retry-after': '1' }] : 200);
    const same = writer({ attempts: 1, concurrency: 1 });
    await expect(deliver(same, newRun(), [1, 2])).rejects.toThrow(TransientError);
    expect(await deliver(same, newRun(), [1, 2])).toEqual([]);
    expect(bodies()).toEqual([1, 2, 2]);
    expect(shop.requests[2].at - shop.requests[1].at).toBeGreaterThanOrEqual(1000);
  });

  it('a Retry-After beyond the limit fails the step', async () => {
    shop.answer = () => [409, { 'retry-after': new Date(Date.now() + 3_600_000).toUTCString() }];
    await expect(send([1])).rejects.toThrow(/asks to wait 3\d{3} s: restart after that/);
  });

  it('a refused chunk is narrowed to the items at fault', async () => {
    shop.answer = ({ body }) => (body.includes(3) ? 422 : body.length > 2 ? 413 : 200);
    expect(await send([1, 2, 3, 4, 5, 6, 7, 8], { per: 'chunk' })).toEqual([expect.stringMatching(/^2 .* 422$/)]);
    expect(
      bodies()
        .filter((body) => !body.includes(3) && body.length <= 2)
        .flat(),
    ).toEqual([1, 2, 4, 5, 6, 7, 8]);
  });
});

describe('set-up', () => {
  it('shows no secret, even one that the endpoint repeats', async () => {
    shop.answer = ({ url, headers }) => [400, {}, `${url} ${headers.authorization.slice(7)}`];
    const run = newRun({ url: `${shop.url}/?token=s3cret-1`, headers: { authorization: 'Bearer s3cret-2' } });
    expect(await send([1], {}, run)).toEqual([expect.stringMatching(/400: \/\?token=\*\*\* \*\*\*$/)]);
    expect(inspect(run.resolve(), { depth: 9 }) + JSON.stringify(run.resolve())).not.toContain('s3cret');
  });

  it.each([
    [{ url: 'ftp://s3cret' }, 'url must start with http:// or https://'],
    [{ url: 'http://127.0.0.1', headers: { a: 's3cret\nb' } }, 'headers must map header names to text on one line'],
    [{ url: 'http://127.0.0.1', header: 's3cret' }, '"header" is not one of url, headers, timeoutSeconds'],
    [{ url: 'http://127.0.0.1', headers: { Expect: '100-continue' } }, 'the header expect cannot be set'],
    [{ url: 'http://127.0.0.1', timeoutSeconds: 600 }, 'timeoutSeconds must be a number above 0, and 300 at most'],
  ])('refuses a wrong endpoint without quoting it', (settings, problem) => {
    expect(() => new HttpEndpoints({ shop: settings })).toThrow(`HTTP endpoint "shop": ${problem}.`);
  });

  it('takes names only, and never a login failure for a reject', async () => {
    await expect(send([1], { endpoint: shop.url })).rejects.toThrow('Choose from: shop.');
    expect(() => writer({ rejectOn: [401] })).toThrow('401 is not about an item');
    expect(shop.requests).toEqual([]);
  });
});
