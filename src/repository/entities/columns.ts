import { Column, type ColumnOptions, Entity } from 'typeorm';

const snakeCase = (name: string | symbol) => String(name).replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Every column is named here, so that a host's naming strategy changes nothing. */
function column(options: ColumnOptions) {
  return (more: Pick<ColumnOptions, 'nullable' | 'primary'> = {}): PropertyDecorator =>
    (target, property) =>
      Column({ ...options, ...more, name: snakeCase(property) })(target, property);
}

/** Migrations alone make these tables, even in a host that synchronises its own. */
export const BatchTable = (name: string) => Entity({ name, synchronize: false });

/** PostgreSQL cannot store NUL in text. JSON columns escape it by themselves. */
export const TextColumn = column({
  type: 'text',
  transformer: {
    to: (value: unknown) => (typeof value === 'string' ? value.replaceAll('\0', '\\0') : value),
    from: (value: unknown) => value,
  },
});

export const JsonColumn = column({ type: 'simple-json' });

export const FloatColumn = column({ type: 'float' });

export const FlagColumn = column({ type: Boolean });

/** Counts, and times as milliseconds since 1970, which no time zone can shift. */
export const IntegerColumn = column({
  type: 'bigint',
  transformer: { to: (value: unknown) => value, from: (value: unknown) => (value === null ? null : Number(value)) },
});
