import type { IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import { BatchRequestError } from '../launch/requests/request-error.js';

/** The headers that a proxy adds to a request that it passes on. */
const PROXY_HEADER =
  /^(forwarded|via|x-forwarded-.+|x-original-forwarded-for|(x-real|x-client|true-client|cf-connecting)-ip)$/;

/** Whether a host name or an IP address stands for this machine. */
export function isLoopback(host: string): boolean {
  const name = host
    .toLowerCase()
    .replace(/^\[|\]$/g, '')
    .replace(/^::ffff:/, '');
  return name === 'localhost' || name === '::1' || (isIPv4(name) && name.startsWith('127.'));
}

/**
 * Throws unless the request comes from this machine, which is the only authentication when there are no keys. A foreign
 * page in a local browser also connects from this machine. Its requests are recognised by their Origin, or by their
 * Host if it has rebound its own name to loopback. So does a local proxy, which is recognised by the headers that it adds.
 */
export function assertLocal({ headers, socket, method }: IncomingMessage): void {
  const refuse = (what: string) =>
    new BatchRequestError('forbidden', `Without API keys only this machine is served, and this request ${what}.`);
  const { host = '', origin } = headers;
  if (socket.remoteAddress && !isLoopback(socket.remoteAddress)) {
    throw refuse('comes from another');
  }
  const proxyHeader = Object.keys(headers).find((name) => PROXY_HEADER.test(name));
  if (proxyHeader) {
    throw refuse(`was forwarded by a proxy: it has the header ${proxyHeader}`);
  }
  if (!isLoopback(host.replace(/:\d+$/, ''))) {
    throw refuse('has a foreign Host');
  }
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) {
    throw refuse('has a foreign Origin');
  }
  if (headers['sec-fetch-site'] === 'cross-site' && method !== 'GET') {
    throw refuse('comes from a foreign page');
  }
}
