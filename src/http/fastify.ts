import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { SetMetadata } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { RouteRequest } from './route-request.js';

/*
 * The routes work on Node's own request and response, which Express extends and Fastify wraps. Fastify is no dependency,
 * so the few members of it that are used are declared here.
 */

interface FastifyRequest {
  readonly raw: IncomingMessage;
  readonly params: object;
  readonly originalUrl: string;
  /** What is assigned here is laid over the headers of `raw`, which do not change. */
  headers: IncomingHttpHeaders;
}

interface FastifyReply {
  readonly raw: ServerResponse;
  getHeaders(): OutgoingHttpHeaders;
  hijack(): unknown;
}

type FastifyHook = (request: FastifyRequest, ...rest: never[]) => Promise<void>;

interface FastifyRoute {
  readonly config?: { readonly chunkwise?: boolean };
  preParsing?: FastifyHook | FastifyHook[];
  preValidation?: FastifyHook | FastifyHook[];
}

interface FastifyInstance {
  addHook(name: 'onRoute', hook: (route: FastifyRoute) => void): unknown;
}

/** The key under which `@RouteConfig` of `@nestjs/platform-fastify` stores a route's `config`. */
const ROUTE_CONFIG_KEY = '__fastify_route_config__';
/** Without these, Fastify takes a request to have no body. */
const NO_BODY_HEADERS = { 'content-type': undefined, 'content-length': undefined, 'transfer-encoding': undefined };

const sentHeadersByRequest = new WeakMap<FastifyRequest, IncomingHttpHeaders>();
const takenReplies = new WeakSet<FastifyReply>();

/** Marks a handler that reads the body itself. See `bypassBodyParsers`. */
export const ReadsOwnBody = () => SetMetadata(ROUTE_CONFIG_KEY, { chunkwise: true });

/**
 * Keeps Fastify's parsers from the marked routes that are registered from now on. They would refuse an upload or hold it
 * in memory, and a parser of our own would also apply to the host's routes. On another platform it does nothing.
 */
export function bypassBodyParsers(adapter: AbstractHttpAdapter): void {
  if (adapter.getType() !== 'fastify') {
    return;
  }
  adapter.getInstance<FastifyInstance>().addHook('onRoute', (route) => {
    const parsingHooks = [route.preParsing ?? []].flat();
    // Each of our modules adds this hook.
    if (route.config?.chunkwise && !parsingHooks.includes(hideBody)) {
      route.preParsing = [...parsingHooks, hideBody];
      route.preValidation = [restoreHeaders, route.preValidation ?? []].flat();
    }
  });
}

function hideBody(request: FastifyRequest): Promise<void> {
  sentHeadersByRequest.set(request, request.headers);
  request.headers = { ...request.headers, ...NO_BODY_HEADERS };
  return Promise.resolve();
}

function restoreHeaders(request: FastifyRequest): Promise<void> {
  request.headers = sentHeadersByRequest.get(request)!;
  return Promise.resolve();
}

/** Gives Node's request for that of either platform. */
export function nodeRequestOf(request: object): RouteRequest {
  if (!isWrapper(request)) {
    return request as RouteRequest;
  }
  const { raw, params, originalUrl } = request as FastifyRequest;
  return Object.assign(raw, { params, originalUrl });
}

/** Gives Node's response for that of either platform, with the headers that the host has set so far. */
export function nodeResponseOf(response: object): ServerResponse {
  if (!isWrapper(response)) {
    return response as ServerResponse;
  }
  const reply = response as FastifyReply;
  if (!takenReplies.has(reply) && !reply.raw.headersSent) {
    takenReplies.add(reply);
    reply.hijack();
    for (const [name, value] of Object.entries(reply.getHeaders())) {
      if (value !== undefined) {
        reply.raw.setHeader(name, value);
      }
    }
  }
  return reply.raw;
}

/** Gives Node's own object for a handler's argument, which is a request or a response. */
export function nodeObjectOf(argument: object): RouteRequest | ServerResponse {
  return 'hijack' in argument ? nodeResponseOf(argument) : nodeRequestOf(argument);
}

/** Node's objects are streams, and Fastify's are not. */
function isWrapper(value: object): boolean {
  return 'raw' in value && !('pipe' in value);
}
