export type { MongoSource } from './connectors/mongo/collection.js';
export { mongoItems } from './connectors/mongo/items.js';
export type { MongoItemsOptions } from './connectors/mongo/items.js';
export { mongoReader } from './connectors/mongo/reader.js';
export type { MongoReaderOptions } from './connectors/mongo/reader.js';
export { mongoWriter } from './connectors/mongo/writer.js';
export type { MongoWriterOptions } from './connectors/mongo/writer.js';
