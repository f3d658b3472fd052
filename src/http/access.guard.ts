import { createHash, timingSafeEqual } from 'node:crypto';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { type Caller, checkCaller, hasRole } from '../launch/requests/caller.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { HostGuards } from './host-guards.js';
import { HttpSettings } from './http-settings.js';
import { assertLocal } from './local-only.js';

const callers = new WeakMap<object, Caller | undefined>();

/** Undefined where there are no keys. It is no parameter decorator, since a host's global pipes would get at that. */
export function callerOf(request: object): Caller | undefined {
  return callers.get(request);
}

export const NeedsRole = Reflector.createDecorator<string>();

/** Marks a controller whose routes are all about the execution `:id`. */
export const OfExecution = Reflector.createDecorator<true>();

/** Finds the caller, checks the route's role, and hides others' executions. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly settings: HttpSettings,
    private readonly hostGuards: HostGuards,
    private readonly operator: JobOperator,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    if (!(await this.hostGuards.allow(context))) return false;
    const request = context.switchToHttp().getRequest<Request<{ id?: string }>>();
    const caller = await this.identify(request);
    callers.set(request, caller);
    const role = this.reflector.getAllAndOverride(NeedsRole, [context.getHandler(), context.getClass()]);
    if (!hasRole(caller, role)) throw new BatchRequestError('forbidden', `This route needs the role ${role}.`);
    if (this.reflector.get(OfExecution, context.getClass())) await this.operator.find(request.params.id ?? '', caller);
    return true;
  }

  private async identify(request: Request): Promise<Caller | undefined> {
    const { identify, apiKeys, hasHostGuards } = this.settings;
    if (identify) {
      const caller = await identify(request);
      if (!caller) throw new BatchRequestError('unauthenticated', 'This route needs a known caller.');
      return checkCaller(caller);
    }
    if (apiKeys.length === 0) return hasHostGuards ? undefined : void assertLocal(request);

    const sent = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!sent) throw new BatchRequestError('unauthenticated', 'Send an API key as "Authorization: Bearer <secret>".');
    const [key] = apiKeys.filter(({ secret }) => timingSafeEqual(digest(secret), digest(sent)));
    if (!key) throw new BatchRequestError('unauthenticated', 'The API key is not known.');
    return { name: key.name, role: key.role };
  }
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
