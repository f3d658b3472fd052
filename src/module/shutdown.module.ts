import { Module, type OnModuleDestroy } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Lifecycle } from '../launch/lifecycle.js';

/**
 * Brings the runs to a checkpoint while the providers that they use still work. Nest destroys modules by their
 * distance from the root, and global ones such as `BatchModule` last, so this one puts itself before the root.
 */
@Module({})
export class ShutdownModule implements OnModuleDestroy {
  constructor(
    private readonly lifecycle: Lifecycle,
    modules: ModulesContainer,
  ) {
    for (const module of modules.values()) {
      if (module.metatype === ShutdownModule) {
        module.distance = -1;
      }
    }
  }

  onModuleDestroy(): Promise<void> {
    return this.lifecycle.stop();
  }
}
