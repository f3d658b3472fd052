import 'reflect-metadata';

/** The metadata keys under which `@ApiProperty` keeps its options, and the names of the properties that have some. */
const OPTIONS_KEY = 'swagger/apiModelProperties';
const NAMES_KEY = 'swagger/apiModelPropertiesArray';

/** Leaves the same metadata as `@ApiPropertyOptional`, without loading `@nestjs/swagger`. */
export function OptionalParameter(options: { type: unknown; description: string }): PropertyDecorator {
  return (target, name) => {
    const names = (Reflect.getMetadata(NAMES_KEY, target) ?? []) as string[];
    Reflect.defineMetadata(NAMES_KEY, [...names, `:${String(name)}`], target);
    Reflect.defineMetadata(OPTIONS_KEY, { ...options, required: false }, target, name);
  };
}

/** Returns the description that `@ApiProperty` or `@OptionalParameter` gives a property. */
export function descriptionOf(prototype: object, name: string): string | undefined {
  return (Reflect.getMetadata(OPTIONS_KEY, prototype, name) as { description?: string } | undefined)?.description;
}
