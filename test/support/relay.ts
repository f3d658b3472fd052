import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Stands between a client and a test server on loopback. `onRequest` and `onAnswer` see each piece, and may return
 * 'cut' to drop the connection, 'reset' to do so with an error for the client, or 'hold' to keep that piece from arriving.
 */
export async function startRelay(serverUrl: string) {
  const { hostname, port } = new URL(serverUrl);
  const sockets = new Set();
  const links = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    relay.connections++;
    const upstream = connect({ host: hostname, port: Number(port), noDelay: true });
    const link = {};
    links.add(link);
    for (const [from, to, hook] of [
      [client, upstream, 'onRequest'],
      [upstream, client, 'onAnswer'],
    ]) {
      sockets.add(from);
      from.on('error', () => {});
      from.on('close', () => {
        sockets.delete(from);
        links.delete(link);
        if (!link.isSilent) to.destroy();
      });
      from.on('data', (piece) => {
        const verdict = link.isSilent ? 'hold' : relay[hook]?.(piece, link);
        if (verdict === 'cut') from.destroy();
        else if (verdict === 'reset') client.resetAndDestroy();
        else if (verdict !== 'hold') to.write(piece);
      });
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay = {
    port: server.address().port,
    connections: 0,
    get openSockets() {
      return sockets.size;
    },
    onRequest: undefined,
    onAnswer: undefined,
    /** Forwards nothing more on the open connections, not even their end. New ones work. */
    silenceAll() {
      for (const link of links) link.isSilent = true;
    },
    cutAll() {
      for (const socket of sockets) socket.destroy();
    },
    async close() {
      relay.cutAll();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return relay;
}
