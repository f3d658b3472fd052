import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** An endpoint on loopback that records its requests. `answer` returns a status, or [status, headers, body]. */
export async function startEndpoint(answer = (_request, _response) => 200) {
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => undefined);
    if (body === undefined) return;
    const { method, url, headers } = incoming;
    const request = { method, url, headers, key: headers['idempotency-key'], body: JSON.parse(body), at: Date.now() };
    endpoint.requests.push(request);
    const [status, extra, content] = [await endpoint.answer(request, response)].flat();
    if (status) response.writeHead(status, extra).end(content);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = {
    url: `http://127.0.0.1:${server.address().port}`,
    requests: [],
    answer,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  return endpoint;
}
