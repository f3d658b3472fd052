import type { DynamicModule } from '@nestjs/common';
import { loadMongoose } from '../connectors/mongo/collection.js';
import { messageOf } from '../core/errors.js';
import { SettingsError } from './settings.js';

/** The Mongoose module that connects to the server of `MONGODB_URL`. */
export function mongoModule(url: string): Promise<DynamicModule> {
  const module = load(url);
  // Nest awaits its imports one by one, and a rejection before this one's turn would count as unhandled.
  module.catch(() => {});
  return module;
}

async function load(url: string): Promise<DynamicModule> {
  const { nest, mongoose } = await loadMongoose().catch((error: unknown) => {
    throw new SettingsError(`MONGODB_URL is set. ${messageOf(error)}`);
  });
  try {
    // The constructor parses the address, and does not connect.
    new mongoose.mongo.MongoClient(url);
  } catch {
    // The driver's message may quote the address, password and all.
    throw new SettingsError('The setting MONGODB_URL is wrong: it is not an address like mongodb://host/database.');
  }
  return nest.MongooseModule.forRoot(url, {
    retryAttempts: 0,
    connectionErrorFactory: (error) => {
      throw new SettingsError(`Cannot connect to the server of MONGODB_URL: ${messageOf(error)}.`);
    },
  });
}
