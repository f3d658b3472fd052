import { getMetadataStorage, type MetadataStorage } from 'class-validator';
import type { RowClass } from '../row-options.js';

/** What class-validator stores about one decorator on one property. */
export type RuleMetadata = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number] & {
  /** class-validator 0.14 has no such option. */
  readonly validateIf?: (row: object, value: unknown) => boolean;
};

/** Lists the decorators that class-validator applies to an instance when it is given no options. */
export function ruleMetadataOf(type: RowClass): RuleMetadata[] {
  return getMetadataStorage().getTargetValidationMetadatas(type, '', false, false);
}
