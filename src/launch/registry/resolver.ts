import type { Type } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import type { ProviderToken } from '../../core/run.js';

export function resolverOf(moduleRef: ModuleRef) {
  return <Provider>(token: ProviderToken<Provider>): Provider =>
    moduleRef.get(token as Type<Provider>, { strict: false });
}
