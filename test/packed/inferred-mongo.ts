import { mongoItems, mongoReader, mongoWriter, type MongoReaderOptions } from 'chunkwise/mongo';

const source = { collection: 'orders' };
export const parts = () => [mongoReader(source), mongoWriter(source), mongoItems(source)] as const;
export const withDefaults = (options: MongoReaderOptions<object, object>) => ({ batchSize: 10, ...options });
