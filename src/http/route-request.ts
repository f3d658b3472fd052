import type { IncomingMessage } from 'node:http';

/** Node's request, with the few properties that the HTTP platform adds before a handler runs. */
export interface RouteRequest<Params = object> extends IncomingMessage {
  /** The address as the client sent it. A router that is mounted below a prefix takes that prefix off `url`. */
  readonly originalUrl: string;
  /** The decoded parameters of the route's path. */
  readonly params: Params;
  /** The parsed body, if the host has a body parser that took it. */
  readonly body?: unknown;
}

/** The value of a request header, by its name in lower case. It is empty if the header was not sent. */
export function headerOf(request: IncomingMessage, name: string): string {
  return String(request.headers[name] ?? '');
}

/** An address without its query. */
export function pathOf(url: string): string {
  return url.replace(/\?.*$/s, '');
}
