export { type HttpEndpoint, HttpEndpoints } from './connectors/http/endpoints.js';
export { httpWriter } from './connectors/http/writer.js';
export type { HttpWriterOptions } from './connectors/http/writer-options.js';
