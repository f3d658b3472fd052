import { DECORATORS } from '@nestjs/swagger';
import 'reflect-metadata';

/** Returns the description that `@ApiProperty` or `@ApiPropertyOptional` gives a property. */
export function descriptionOf(prototype: object, name: string): string | undefined {
  const options = Reflect.getMetadata(DECORATORS.API_MODEL_PROPERTIES, prototype, name) as
    { description?: string } | undefined;
  return options?.description;
}
