import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { DynamicModule, Type } from '@nestjs/common';
import { messageOf } from '../core/errors.js';
import { BatchModule } from '../module/batch.module.js';
import { UsageError } from './exit-codes.js';

type NestModule = Type | DynamicModule;

/** Loads every Nest module that the files export, whether they are ES modules or CommonJS. */
export async function loadModules(paths: readonly string[]): Promise<NestModule[]> {
  const modules: NestModule[] = [];
  for (const path of paths) {
    const exported = await load(path);
    // A CommonJS file's exports are the properties of its default export.
    const candidates = [exported, exported.default].flatMap(
      (each) => Object.values(Object(each) as object) as unknown[],
    );
    const found = [...new Set(candidates)].filter(isModule);
    if (found.length === 0) {
      throw new UsageError(`--module ${path} exports no Nest module with providers or imports.`);
    }
    if (found.some((module) => importsBatchModule(module, new Set()))) {
      throw new UsageError(
        `--module ${path} imports BatchModule, which the command line sets up itself. Name the module that holds the jobs, or use --url with the running application.`,
      );
    }
    modules.push(...found);
  }
  return modules;
}

async function load(path: string): Promise<Record<string, unknown>> {
  if (!existsSync(path)) {
    throw new UsageError(`--module ${path}: there is no such file.`);
  }
  try {
    return (await import(pathToFileURL(resolve(path)).href)) as Record<string, unknown>;
  } catch (error) {
    const advice = /\.[cm]?ts$/.test(path) ? ' Compile it, and name the .js file.' : '';
    throw new UsageError(`--module ${path} cannot be loaded: ${messageOf(error).replace(/\.$/, '')}.${advice}`);
  }
}

function isModule(value: unknown): value is NestModule {
  if (typeof value === 'function') {
    return ['providers', 'imports'].some((key) => Reflect.hasOwnMetadata(key, value));
  }
  return typeof (value as Partial<DynamicModule> | null | undefined)?.module === 'function';
}

/** Whether a module is `BatchModule`, or imports it directly or through other modules. */
function importsBatchModule(module: NestModule, seen: Set<NestModule>): boolean {
  const { module: type, imports = [] } = typeof module === 'function' ? { module } : module;
  if (type === BatchModule) {
    return true;
  }
  if (seen.has(module)) {
    return false;
  }
  seen.add(module);
  const declared = (Reflect.getMetadata('imports', type) ?? []) as unknown[];
  return [...declared, ...imports].filter(isModule).some((each) => importsBatchModule(each, seen));
}
