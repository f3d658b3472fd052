import 'reflect-metadata';

/** `DECORATORS.API_MODEL_PROPERTIES` of `@nestjs/swagger`, which its early versions 11 do not export. */
const API_PROPERTY_KEY = 'swagger/apiModelProperties';

/** Returns the description that `@ApiProperty` or `@ApiPropertyOptional` gives a property. */
export function descriptionOf(prototype: object, name: string): string | undefined {
  const options = Reflect.getMetadata(API_PROPERTY_KEY, prototype, name) as { description?: string } | undefined;
  return options?.description;
}
