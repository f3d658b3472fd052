export { downloadedFiles } from './connectors/remote-files/download-round.js';
export { sftpDownload } from './connectors/sftp/download.js';
export type { SftpDownloadOptions } from './connectors/sftp/download.js';
export { SftpTargets } from './connectors/sftp/targets.js';
export type { SftpTarget } from './connectors/sftp/targets.js';
export { sftpUpload } from './connectors/sftp/upload.js';
export type { SftpUploadOptions } from './connectors/sftp/upload.js';
