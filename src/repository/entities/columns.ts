import { Column, type ColumnOptions, Entity } from 'typeorm';

const snakeCase = (name: string | symbol) => String(name).replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Makes a column decorator. It names each column itself, so that a host's naming strategy changes nothing. */
function column(typeOptions: ColumnOptions) {
  return (options: Pick<ColumnOptions, 'nullable' | 'primary'> = {}): PropertyDecorator =>
    (target, property) =>
      Column({ ...typeOptions, ...options, name: snakeCase(property) })(target, property);
}

/** Declares a table of the repository. Only migrations make these, even in a host that synchronises its own tables. */
export const BatchTable = (name: string) => Entity({ name, synchronize: false });

/** A text column. It escapes NUL, which PostgreSQL cannot store in text. JSON columns escape it by themselves. */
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

/** A column for counts, and for times as milliseconds since 1970, which no time zone can shift. */
export const IntegerColumn = column({
  type: 'bigint',
  transformer: { to: (value: unknown) => value, from: (value: unknown) => (value === null ? null : Number(value)) },
});
