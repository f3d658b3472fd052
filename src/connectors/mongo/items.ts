import type { mongo } from 'mongoose';
import type { ItemSource } from '../../core/definition.js';
import { InvalidCursorError } from '../../core/errors.js';
import { nameOf, openCollection, type Bson, type Fields, type MongoSource } from './collection.js';
import { withErrorTranslation } from './errors.js';
import { Keyset, type MongoSort } from './keyset.js';

/** A page ends once its documents have this many bytes, however many were asked for. */
const MAX_PAGE_BYTES = 4 * 1024 * 1024;

/** Options of `mongoItems`. */
export type MongoItemsOptions<Document> = MongoSource & {
  /** The field in which the job stores `run.instanceId`. It is left out of the items. `instanceId` by default. */
  readonly instanceField?: string;
  /** The order of the items, `_id` by default. Have an index on the instance field, these fields and `_id`. */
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
    const { page, hasNextPage } = await withErrorTranslation(nameOf(options), () =>
      readPage(collection.aggregate<Fields>(stages), query.limit, bson),
    );
    // This also removes the key field from every document, so it must come before the items are made.
    const positions = page.map((document) => keyset.takePosition(document));
    return {
      items: page.map((document) => convert(document as Document)),
      next: hasNextPage ? positions.at(-1)! : null,
    };
  };
}

async function readPage(documents: mongo.AggregationCursor<Fields>, limit: number, bson: Bson) {
  const page: Fields[] = [];
  let bytes = 0;
  for await (const document of documents) {
    if (page.length === limit || bytes >= MAX_PAGE_BYTES) {
      return { page, hasNextPage: true };
    }
    page.push(document);
    bytes += bson.calculateObjectSize(document);
  }
  return { page, hasNextPage: false };
}

/** The cursor comes from a client, so one that cannot be decoded is the client's error. */
function stagesAfter(keyset: Keyset, cursor: string | undefined): Fields[] {
  try {
    return keyset.stagesAfter(cursor);
  } catch {
    throw new InvalidCursorError();
  }
}
