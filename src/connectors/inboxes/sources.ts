import { FatalError } from '../../core/errors.js';
import type { InboxSource, InboxSources } from '../../core/inbox-source.js';
import type { S3Connection } from '../../storage/bucket/address.js';
import { Bucket } from '../../storage/bucket/bucket.js';
import type { S3Targets } from '../s3/targets.js';
import type { SftpTargets } from '../sftp/targets.js';
import { bucketSource } from './bucket-source.js';
import { folderSource } from './folder-source.js';
import { sftpSource } from './sftp-source.js';

const FORMS = 'a folder, sftp:TARGET/FOLDER, s3://BUCKET/PREFIX or s3:TARGET';

/** Makes the sources of inboxes from the application's targets, and its connection to S3. */
export function inboxSources(sftpTargets: SftpTargets, s3Targets: S3Targets, connection?: S3Connection): InboxSources {
  function create(from: string): InboxSource {
    if (from.startsWith('s3://')) {
      const bucket = new Bucket(from, connection);
      return { ...bucketSource(bucket), close: () => bucket.close() };
    }
    if (from.startsWith('s3:') && !from.includes('@')) {
      return bucketSource(s3Targets.get(from.slice('s3:'.length)));
    }
    // An address with a login does not match, so that no message quotes its password.
    const [, target, folder = ''] = /^sftp:(?:\/\/)?([^/:@]+)(\/.*)?$/s.exec(from) ?? [];
    if (target) {
      return sftpSource(sftpTargets.get(target), folder);
    }
    // A single letter before the colon is a drive of Windows.
    if (/^\w{2,}:/.test(from)) {
      throw new FatalError(`from must be ${FORMS}.`);
    }
    return folderSource(from);
  }
  return { create };
}
