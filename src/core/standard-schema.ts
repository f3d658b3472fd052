/** One thing that a Standard Schema found wrong with a value. */
export interface StandardSchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What a Standard Schema's `validate` gives. */
export type StandardSchemaResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly StandardSchemaIssue[] };

/**
 * A schema of zod, valibot, ArkType or another library that implements Standard Schema.
 *
 * @example
 * ```ts
 * const Product = z.object({ sku: z.string().min(1), price: z.number(), since: z.date().optional() });
 * csvReader(files.file, { row: Product });
 * ```
 */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardSchemaResult<Output> | Promise<StandardSchemaResult<Output>>;
  };
}
