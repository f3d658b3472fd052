import type { Connection, Model, mongo } from 'mongoose';
import { FatalError } from '../../core/errors.js';
import type { JobRun } from '../../core/run.js';
import { loadOptionalPackage } from '../../core/optional-package.js';

/** A collection, by the name of a model that `MongooseModule.forFeature` registered, or by its own name. */
export type MongoSource = (
  { readonly model: string; readonly collection?: never } | { readonly collection: string; readonly model?: never }
) & {
  /** The `connectionName` given to `MongooseModule.forRoot`, if any. */
  readonly connection?: string;
};

export type Fields = Record<string, unknown>;
export type Bson = typeof mongo.BSON;
/**
 * A document as the driver's types need it. Any value may be an `_id`, which the driver's default type does not allow.
 */
export type StoredDocument = Fields & { _id: never };

/** A driver's collection, with the Mongoose objects that it came from. */
export interface OpenCollection {
  readonly collection: mongo.Collection<StoredDocument>;
  readonly model: Model<Fields> | undefined;
  readonly connection: Connection;
  readonly bson: Bson;
}

const PACKAGES = ['@nestjs/mongoose', 'mongoose'];

/** The name by which messages refer to the source. */
export function nameOf(source: MongoSource): string {
  return source.model ?? source.collection;
}

/** Loads the optional Mongoose packages, or throws an error that says what to install. */
export async function loadMongoose() {
  const nest = await loadOptionalPackage('MongoDB', PACKAGES, () => import('@nestjs/mongoose'));
  const { default: mongoose } = await loadOptionalPackage('MongoDB', PACKAGES, () => import('mongoose'));
  return { nest, mongoose };
}

/** Finds the source's model or connection among the application's providers, and waits until it is connected. */
export async function openCollection(source: MongoSource, run: Pick<JobRun, 'resolve'>): Promise<OpenCollection> {
  const { nest, mongoose } = await loadMongoose();
  const resolveProvider = <Provider>(token: string, problem: string): Provider => {
    try {
      return run.resolve<Provider>(token);
    } catch (cause) {
      throw new FatalError(problem, { cause });
    }
  };
  const underName = source.connection === undefined ? '' : ` under the connection name "${source.connection}"`;
  let model: Model<Fields> | undefined;
  if (source.model !== undefined) {
    model = resolveProvider<Model<Fields>>(
      nest.getModelToken(source.model, source.connection),
      `There is no Mongoose model "${source.model}"${underName}. Register it with MongooseModule.forFeature.`,
    );
  }
  const connection =
    model?.db ??
    resolveProvider<Connection>(
      nest.getConnectionToken(source.connection),
      `There is no MongoDB connection${underName}. Import MongooseModule.forRoot.`,
    );
  if (!connection.db) {
    await connection.asPromise();
  }
  if (!connection.db) {
    throw new FatalError(`The MongoDB connection${underName} has not been opened.`);
  }
  // A secondary may lag, and would then hide what was just written.
  const collection = connection.db.collection<StoredDocument>(model?.collection.name ?? nameOf(source), {
    readPreference: 'primary',
  });
  return { collection, model, connection, bson: mongoose.mongo.BSON };
}

/** The value at a dotted path. */
export function valueAt(fields: Fields, path: string): unknown {
  if (Object.hasOwn(fields, path)) {
    return fields[path];
  }
  return path.split('.').reduce<unknown>((value, name) => (value as Fields | null | undefined)?.[name], fields);
}
