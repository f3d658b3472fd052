import { createRequire } from 'node:module';
import { TransformationType } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage.js';
import type { RowClass } from '../row-options.js';
import type { FieldTransform } from '../row-schema.js';

// class-transformer has no public way to list a class's decorators, and `plainToInstance` costs microseconds per row.
const { defaultMetadataStorage: storage } = createRequire(import.meta.url)('class-transformer/cjs/storage.js') as {
  defaultMetadataStorage: MetadataStorage;
};

/** Joins a property's `@Transform` functions into one, in the order in which `plainToInstance` calls them. */
export function transformOf(rowClass: RowClass, key: string): FieldTransform | undefined {
  const type = TransformationType.PLAIN_TO_CLASS;
  const steps = storage.findTransformMetadatas(rowClass, key, type).filter(({ options }) => !options.groups?.length);
  if (steps.length === 0) {
    return undefined;
  }
  return {
    // With `@Type`, the functions expect the converted value.
    convertsFirst: storage.findTypeMetadata(rowClass, key) !== undefined,
    apply: (cell, obj) =>
      steps.reduce((value, step): unknown => step.transformFn({ value, key, obj, type, options: {} }), cell),
  };
}

/** Returns the column name that `@Expose({ name })` gives a property. */
export function exposedNameOf(rowClass: RowClass, key: string): string | undefined {
  return storage.findExposeMetadata(rowClass, key)?.options.name;
}

/** Returns the class that `@Type(() => Address)` gives a property. */
export function declaredTypeOf(rowClass: RowClass, key: string): RowClass | undefined {
  return storage.findTypeMetadata(rowClass, key)?.typeFunction?.() as RowClass | undefined;
}
