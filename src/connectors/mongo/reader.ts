import { randomUUID } from 'node:crypto';
import type { mongo } from 'mongoose';
import { FatalError, TransientError } from '../../core/errors.js';
import { BadRecord, type ItemReader, type ReadBatch, type ReadBudget } from '../../core/reader.js';
import type { StepRun } from '../../core/run.js';
import { nameOf, openCollection, type Bson, type Fields, type MongoSource, type OpenCollection } from './collection.js';
import { withErrorTranslation } from './errors.js';
import { KEY_FIELD, Keyset, type MongoSort } from './keyset.js';
import { type JournalPage, MongoReadJournal } from './read-journal.js';

/** Options of `mongoReader`. */
export type MongoReaderOptions<Document, Item> = MongoSource & {
  /** Cast by the model's schema, where there is one. */
  readonly filter?: Record<string, unknown>;
  /** Aggregation stages, run after `filter` and before the other options. */
  readonly pipeline?: readonly Record<string, unknown>[];
  /** `_id` is added as the last field. Defaults to the `$sort` that ends `pipeline`, if one does. */
  readonly sort?: MongoSort;
  /** The fields to keep, or the fields to leave out. */
  readonly projection?: Readonly<Record<string, 0 | 1 | boolean>>;
  /** Documents to skip at the start. */
  readonly skip?: number;
  /** The most documents to read, restarts included. */
  readonly limit?: number;
  /** Documents in each response from the server. 1,000 by default. */
  readonly batchSize?: number;
  /** Makes the item. What it throws goes to the skip rules. */
  readonly convert?: (document: Document) => Item;
};

/** The checkpoint: how many documents have been read, the position of the last one, and its mark in the journal. */
type State = { readonly count: number; readonly after?: string; readonly mark?: string };

/** The documents of one read. */
interface Page {
  readonly documents: Fields[];
  readonly positions: readonly string[];
  readonly bytes: number;
}

/**
 * Reads documents as plain objects, in key order. It resumes after the last key rather than at an offset, so a job may
 * change or delete what it has read.
 */
export function mongoReader<Document = Record<string, unknown>, Item = Document>(
  options: MongoReaderOptions<Document, Item>,
): ItemReader<Item> {
  for (const name of ['skip', 'limit', 'batchSize'] as const) {
    const value = options[name];
    const minimum = name === 'batchSize' ? 1 : 0;
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= minimum)) {
      throw new FatalError(`mongoReader: ${name} must be a whole number from ${minimum} up, not ${value}.`);
    }
  }
  return new MongoReader(options);
}

class MongoReader<Document, Item> implements ItemReader<Item, State> {
  private state: State = { count: 0 };
  private cursor?: mongo.AggregationCursor<Fields>;
  private keyset!: Keyset;
  private bson!: Bson;
  private collection!: OpenCollection['collection'];
  /** The stages that come before the sort. */
  private selection: Fields[] = [];
  private signal?: AbortSignal;
  private journal?: MongoReadJournal;
  private numberInStep?: number;
  /** One document is held back, so that a repeated key is found before a checkpoint can fall between the two. */
  private lookahead?: { readonly document: Fields; readonly position: string };

  constructor(private readonly options: MongoReaderOptions<Document, Item>) {}

  beforeStep(run: StepRun): void {
    this.numberInStep = MongoReadJournal.of(run)?.addReader();
  }

  open(state: State | undefined, run: StepRun): Promise<void> {
    const { filter = {}, pipeline = [] } = this.options;
    this.state = state ?? { count: 0 };
    this.journal = MongoReadJournal.of(run);
    this.signal = run.signal;
    return withErrorTranslation(nameOf(this.options), async () => {
      const { collection, model, bson } = await openCollection(this.options, run);
      this.collection = collection;
      this.bson = bson;
      const pipelineSort = pipeline.at(-1)?.$sort as MongoSort | undefined;
      this.keyset = new Keyset(this.options.sort ?? pipelineSort ?? {}, bson);
      const castFilter = model?.find(filter).cast(model) as Fields | undefined;
      this.selection = [{ $match: castFilter ?? filter }, ...pipeline];
      this.openCursor();
    });
  }

  async read(limit: number, budget: ReadBudget): Promise<ReadBatch<Item>> {
    const { documents, positions, bytes } = this.journal?.keepsPagesOf(this.collection.namespace)
      ? await this.readThroughJournal(this.journal, limit, budget)
      : await this.readFromServer(limit, budget);
    const origin = (index: number) => ({ raw: this.bson.EJSON.stringify(documents[index]) });
    const key = (index: number) => positions[index]!;
    const { convert } = this.options;
    if (!convert) {
      return { items: documents as Item[], origin, key, bytes };
    }
    const items = documents.map((document, index) => {
      try {
        return convert(document as Document);
      } catch (error) {
        return new BadRecord(error as Error, origin(index));
      }
    });
    return { items, origin, key, bytes };
  }

  checkpoint(): State {
    return this.state;
  }

  async close(): Promise<void> {
    const { cursor } = this;
    this.cursor = undefined;
    await cursor?.close();
  }

  /** Makes the cursor for what follows the current state. Nothing is sent to the server until it is read. */
  private openCursor(): void {
    const { projection = {}, skip = 0, limit = Infinity, batchSize = 1000 } = this.options;
    this.lookahead = undefined;
    const remaining = limit - this.state.count;
    if (remaining <= 0) {
      return;
    }
    const stages = [...this.selection, ...this.keyset.stagesAfter(this.state.after)];
    if (skip > 0 && this.state.count === 0) {
      stages.push({ $skip: skip });
    }
    if (remaining < Infinity) {
      stages.push({ $limit: remaining });
    }
    stages.push(this.keyset.keyStage, ...projectionStages(projection));
    this.cursor = this.collection.aggregate<Fields>(stages, { batchSize, allowDiskUse: true, signal: this.signal });
  }

  /** Replays the page that was read here before, or else reads one and adds it to the journal. */
  private async readThroughJournal(journal: MongoReadJournal, limit: number, budget: ReadBudget): Promise<Page> {
    const from = this.state.mark ?? this.firstMark();
    const stored = await journal.replay(from);
    if (stored) {
      return this.resumeAfter(stored);
    }
    const page = await this.readFromServer(limit, budget);
    if (page.documents.length > 0) {
      // The documents are copied now, because a processor may change them.
      const documents = page.documents.map((document) => Buffer.from(this.bson.serialize(document)).toString('base64'));
      const to = randomUUID();
      journal.add({ from, to, documents, positions: page.positions });
      this.state = { ...this.state, mark: to };
    }
    return page;
  }

  /**
   * The mark of a position that no page of the journal ends at. A filter may hold the current time, so the query names
   * the reader only if a wrapper has kept `beforeStep` from it.
   */
  private firstMark(): string {
    const reader = this.numberInStep ?? this.bson.EJSON.stringify(this.selection);
    return `${this.collection.namespace} ${reader} ${this.state.count}`;
  }

  private async resumeAfter({ to, documents, positions }: JournalPage): Promise<Page> {
    const encoded = documents.map((text) => Buffer.from(text, 'base64'));
    this.state = { count: this.state.count + documents.length, after: positions.at(-1), mark: to };
    await this.close();
    this.openCursor();
    return {
      documents: encoded.map((bytes) => this.bson.deserialize(bytes, this.collection.bsonOptions)),
      positions,
      bytes: encoded.reduce((sum, { length }) => sum + length, 0),
    };
  }

  private readFromServer(limit: number, budget: ReadBudget): Promise<Page> {
    return withErrorTranslation(nameOf(this.options), () => this.readDocuments(limit, budget));
  }

  private async readDocuments(limit: number, budget: ReadBudget): Promise<Page> {
    const documents: Fields[] = [];
    const positions: string[] = [];
    let bytes = 0;
    const hasBudget = () =>
      bytes < budget.bytes && (budget.deadline === Infinity || performance.now() < budget.deadline);
    while (this.cursor && documents.length < limit && (documents.length === 0 || hasBudget())) {
      const document = this.cursor.readBufferedDocuments(1)[0] ?? (await fetchNext(this.cursor));
      const next = document ? { document, position: this.keyset.takePosition(document) } : undefined;
      if (this.lookahead) {
        if (this.lookahead.position === next?.position) {
          throw new FatalError(
            `MongoDB, ${nameOf(this.options)}: two results have the same _id and sort values, so a restart could not ` +
              'tell them apart. Add a field to `sort` that does, such as the includeArrayIndex of an $unwind.',
          );
        }
        documents.push(this.lookahead.document);
        positions.push(this.lookahead.position);
        bytes += this.bson.calculateObjectSize(this.lookahead.document);
      }
      this.lookahead = next;
      if (!next) {
        await this.close();
      }
    }
    if (documents.length > 0) {
      this.state = { count: this.state.count + documents.length, after: positions.at(-1) };
    }
    return { documents, positions, bytes };
  }
}

/**
 * Returns the next document, or null at the end. The driver also returns null for a cursor that something else has
 * closed, which must not be mistaken for the end of the input.
 */
async function fetchNext(cursor: mongo.AggregationCursor<Fields>): Promise<Fields | null> {
  const document = await cursor.next();
  if (document) {
    return document;
  }
  const isExhausted = cursor.id?.isZero() && !cursor.killed;
  if (isExhausted) {
    return null;
  }
  throw new TransientError('MongoDB: the cursor was closed before its end.');
}

/**
 * The stage for a projection, if there is one. A projection that lists the fields to keep must keep `KEY_FIELD` too.
 */
function projectionStages(projection: Readonly<Record<string, 0 | 1 | boolean>>): Fields[] {
  const fields = Object.keys(projection);
  if (fields.length === 0) {
    return [];
  }
  const isInclusion = projection[fields.find((field) => field !== '_id') ?? '_id'];
  return [{ $project: isInclusion ? { ...projection, [KEY_FIELD]: 1 } : projection }];
}
