export { downloadedFiles } from './connectors/remote-files/download-round.js';
export { s3Download } from './connectors/s3/download.js';
export type { S3DownloadOptions } from './connectors/s3/download.js';
export { S3Targets } from './connectors/s3/targets.js';
export type { S3Target } from './connectors/s3/targets.js';
export { s3Upload } from './connectors/s3/upload.js';
export type { S3UploadOptions } from './connectors/s3/upload.js';
export type { S3Connection } from './storage/bucket/address.js';
