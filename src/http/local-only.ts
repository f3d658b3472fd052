import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import { BatchRequestError } from '../launch/requests/request-error.js';

export function isLoopback(host: string): boolean {
  const name = host
    .toLowerCase()
    .replace(/^\[|\]$/g, '')
    .replace(/^::ffff:/, '');
  return name === 'localhost' || name === '::1' || (isIPv4(name) && name.startsWith('127.'));
}

/**
 * Without keys, being on this machine is all that stands for a login. A web page in a browser here is on this machine
 * too, so its requests are told by their Origin, or by their Host if it has rebound its own name to loopback.
 */
export function assertLocal({ headers, socket, method }: IncomingMessage): void {
  const refuse = (what: string) =>
    new BatchRequestError('forbidden', `Without API keys only this machine is served, and this request ${what}.`);
  const { host = '', origin } = headers;
  if (socket.remoteAddress && !isLoopback(socket.remoteAddress)) throw refuse('comes from another');
  if (!isLoopback(host.replace(/:\d+$/, ''))) throw refuse('has a foreign Host');
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) throw refuse('has a foreign Origin');
  if (headers['sec-fetch-site'] === 'cross-site' && method !== 'GET') throw refuse('comes from a foreign page');
}
