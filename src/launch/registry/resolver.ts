import type { Type } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import type { ProviderToken } from '../../core/run.js';

/** Makes the `resolve` function of a run, which finds a provider in any module of the application. */
export function resolverOf(moduleRef: ModuleRef) {
  return <Provider>(token: ProviderToken<Provider>): Provider =>
    moduleRef.get(token as Type<Provider>, { strict: false });
}
