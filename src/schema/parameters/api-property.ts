import 'reflect-metadata';
/** Where `@ApiProperty` keeps its options, and the names of the properties that have some. */
const OPTIONS = 'swagger/apiModelProperties';
const NAMES = 'swagger/apiModelPropertiesArray';

/** Leaves the same metadata as `@ApiPropertyOptional`, without loading `@nestjs/swagger`. */
export function OptionalParameter(options: { type: unknown; description: string }): PropertyDecorator {
  return (target, name) => {
    const names = (Reflect.getMetadata(NAMES, target) ?? []) as string[];
    Reflect.defineMetadata(NAMES, [...names, `:${String(name)}`], target);
    Reflect.defineMetadata(OPTIONS, { ...options, required: false }, target, name);
  };
}

export function descriptionOf(prototype: object, name: string): string | undefined {
  return (Reflect.getMetadata(OPTIONS, prototype, name) as { description?: string } | undefined)?.description;
}
