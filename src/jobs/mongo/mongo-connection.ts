/** The token of `MongooseModule.forRoot`'s connection, spelt out so that the server runs without that package. */
export const MONGO_CONNECTION = 'DatabaseConnection';

export const NEEDS_MONGO = 'It needs MongoDB: set MONGODB_URL.';
