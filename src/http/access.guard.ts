import { createHash, timingSafeEqual } from 'node:crypto';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { assertMayUseRoute } from '../launch/access/access-rules.js';
import { type Actor, APPLICATION, assertValidCallerName, userActor } from '../launch/access/actor.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { nodeRequestOf } from './fastify.js';
import { HostGuards } from './host-guards.js';
import { HttpSettings } from './http-settings.js';
import { assertLocal } from './local-only.js';
import type { RouteRequest } from './route-request.js';

const actorsByRequest = new WeakMap<object, Actor>();

/**
 * The actor that `AccessGuard` identified. This is not a parameter decorator, because a host's global pipes would run
 * on it.
 */
export function actorOf(request: object): Actor {
  const actor = actorsByRequest.get(request);
  if (!actor) {
    throw new Error('The request has no actor, because its route is not behind AccessGuard.');
  }
  return actor;
}

/** Marks a controller or a route that only actors with this role may use. */
export const NeedsRole = Reflector.createDecorator<string>();

/** Marks a controller whose routes are all about the execution `:id`. */
export const OfExecution = Reflector.createDecorator<true>();

/** Identifies the actor of a request, and asks the access rules whether it may use the route and see the execution. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly settings: HttpSettings,
    private readonly hostGuards: HostGuards,
    private readonly operator: JobOperator,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    if (!(await this.hostGuards.allow(context))) {
      return false;
    }
    // This is the platform's own request, on which the host's guards have left what `identify` reads.
    const request = context.switchToHttp().getRequest<RouteRequest<{ id?: string }>>();
    const actor = await this.identify(request);
    actorsByRequest.set(nodeRequestOf(request), actor);
    // This comes before the role, so that another caller's execution is missing on every route.
    if (this.reflector.get(OfExecution, context.getClass())) {
      await this.operator.findAs(actor, request.params.id ?? '');
    }
    const requiredRole = this.reflector.getAllAndOverride(NeedsRole, [context.getHandler(), context.getClass()]);
    assertMayUseRoute(actor, requiredRole);
    return true;
  }

  private async identify(request: RouteRequest): Promise<Actor> {
    const { identify, apiKeys, hasHostGuards } = this.settings;
    if (identify) {
      const caller = await identify(request);
      if (!caller) {
        throw new BatchRequestError('unauthenticated', 'This route needs a known caller.');
      }
      assertValidCallerName(caller);
      return userActor(caller);
    }
    if (apiKeys.length === 0) {
      if (!hasHostGuards) {
        assertLocal(request);
      }
      return APPLICATION;
    }

    const sentSecret = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!sentSecret) {
      throw new BatchRequestError('unauthenticated', 'Send an API key as "Authorization: Bearer <secret>".');
    }
    // Every key is compared, so that the time taken does not tell which one matched.
    const [key] = apiKeys.filter(({ secret }) => timingSafeEqual(sha256(secret), sha256(sentSecret)));
    if (!key) {
      throw new BatchRequestError('unauthenticated', 'The API key is not known.');
    }
    return userActor(key);
  }
}

/** Secrets are compared by their hashes, because `timingSafeEqual` needs values of equal length. */
function sha256(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
