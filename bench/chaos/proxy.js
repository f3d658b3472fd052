import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { freePort } from './servers.js';

/** Stands between the nodes and a database on loopback, and can stop forwarding on the connections that are open. */
export async function startProxy(serverPort, onEnd) {
  const links = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ host: '127.0.0.1', port: serverPort, noDelay: true });
    const link = { client, upstream, isSilent: false, isListening: false };
    links.add(link);
    client.on('data', (piece) => {
      link.isListening ||= piece.includes('LISTEN ');
    });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      from.on('error', () => {});
      from.on('data', (piece) => link.isSilent || to.write(piece));
      from.on('close', () => {
        if (!link.isSilent) {
          links.delete(link);
          to.end();
        }
      });
    }
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const silentLinks = () => [...links].filter(({ isSilent }) => isSilent);
  const cut = (chosen) => {
    for (const link of chosen) {
      links.delete(link);
      link.client.destroy();
      link.upstream.destroy();
    }
  };
  onEnd(() => {
    cut([...links]);
    server.close();
  });
  return {
    port,
    /** Neither side hears anything more on an open connection, not even its end. New connections work. */
    silence() {
      for (const link of links) {
        link.isSilent = true;
      }
    },
    /** A connection that only listens for the queue's notices is not waited on, so nothing has to give it up. */
    areSilentOnesGivenUp: () => silentLinks().every(({ client, isListening }) => client.destroyed || isListening),
    cutSilentOnes: () => cut(silentLinks()),
  };
}
