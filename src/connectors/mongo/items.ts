import type { ItemSource } from '../../core/definition.js';
import { InvalidCursorError } from '../../core/errors.js';
import { nameOf, openCollection, type Fields, type MongoSource } from './collection.js';
import { translating } from './errors.js';
import { Keyset, type MongoSort } from './keyset.js';

/** Options of `mongoItems`. */
export type MongoItemsOptions<Document> = MongoSource & {
  /** The field in which the job stores `run.instanceId`. It is left out of the items. `instanceId` by default. */
  readonly instanceField?: string;
  /** By `_id` by default. Have an index on the instance field, these fields and `_id`. */
  readonly sort?: MongoSort;
  readonly convert?: (document: Document) => object;
};

/** For a job's `items` option: pages through the documents that one launch wrote. */
export function mongoItems<Document = Record<string, unknown>>(options: MongoItemsOptions<Document>): ItemSource {
  const { instanceField = 'instanceId', sort = {}, convert = (document) => document as object } = options;
  return async (query) => {
    const { collection, bson } = await openCollection(options, query);
    const keyset = new Keyset(sort, bson);
    const stages = [
      { $match: { [instanceField]: query.instanceId } },
      ...stagesAfter(keyset, query.cursor),
      { $limit: query.limit + 1 },
      keyset.keyStage,
      { $project: { [instanceField]: 0, _chunkwise: 0 } },
    ];
    const found = await translating(nameOf(options), () => collection.aggregate<Fields>(stages).toArray());
    const page = found.slice(0, query.limit);
    const last = page.map((document) => keyset.takePosition(document)).at(-1);
    return {
      items: page.map((document) => convert(document as Document)),
      next: found.length > page.length ? last! : null,
    };
  };
}

function stagesAfter(keyset: Keyset, cursor: string | undefined): Fields[] {
  try {
    return keyset.stagesAfter(cursor);
  } catch {
    throw new InvalidCursorError();
  }
}
