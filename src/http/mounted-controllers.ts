import { type CustomDecorator, SetMetadata, type Type, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import { PATH_METADATA, VERSION_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { bypassBodyParsers, nodeObjectOf, ReadsOwnBody } from './fastify.js';

type Handler = (this: object, ...requestAndResponse: object[]) => unknown;

/**
 * Derives from a controller the class that one application mounts. Its handlers get Node's own request and response on
 * every platform, and it carries the host's decorators, which so do not reach another application in the process.
 */
export function mountedController(controller: Type<object>, decorators: readonly CustomDecorator<unknown>[]): Type {
  const mounted = class extends controller {};
  Object.defineProperty(mounted, 'name', { value: controller.name });
  for (const [name, handler] of handlersOf(controller)) {
    const descriptor = { value: withNodeArguments(handler), writable: true, configurable: true };
    // A guard may look at the handler or at the class, so both are decorated.
    for (const decorate of [ReadsOwnBody(), ...decorators]) {
      decorate(mounted.prototype, name, descriptor);
    }
    Object.defineProperty(mounted.prototype, name, descriptor);
  }
  for (const decorate of decorators) {
    decorate(mounted);
  }
  return mounted;
}

function handlersOf(controller: Type): [string, Handler][] {
  return Object.entries(Object.getOwnPropertyDescriptors(controller.prototype))
    .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
    .map(([name, { value }]): [string, Handler] => [name, value as Handler])
    .filter(([, handler]) => Reflect.hasMetadata(PATH_METADATA, handler));
}

function withNodeArguments(handler: Handler): Handler {
  const wrapper: Handler = function (...requestAndResponse) {
    return handler.apply(this, requestAndResponse.map(nodeObjectOf));
  };
  Object.defineProperty(wrapper, 'name', { value: handler.name });
  for (const key of Reflect.getMetadataKeys(handler)) {
    Reflect.defineMetadata(key, Reflect.getMetadata(key, handler), wrapper);
  }
  return wrapper;
}

/** Fits the controllers of one module to the host's platform and versioning. */
export class MountedControllers {
  constructor(
    private readonly controllers: readonly Type[],
    private readonly adapterHost: HttpAdapterHost,
    private readonly config: ApplicationConfig,
  ) {}

  /** Must be called after the host has set its application up, and before Nest registers the routes. */
  prepare(): void {
    bypassBodyParsers(this.adapterHost.httpAdapter);
    // A browser that opens the dashboard cannot send a version in a header. One in the address is no obstacle.
    const versioning = this.config.getVersioning();
    if (versioning && versioning.type !== VersioningType.URI) {
      for (const controller of this.controllers) {
        SetMetadata(VERSION_METADATA, VERSION_NEUTRAL)(controller);
      }
    }
  }
}
