export { type HttpEndpoint, HttpEndpoints } from './connectors/http/endpoints.js';
export { httpWriter, type HttpWriterOptions } from './connectors/http/writer.js';
