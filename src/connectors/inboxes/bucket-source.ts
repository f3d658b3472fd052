import type { InboxFile, InboxSource } from '../../core/inbox-source.js';
import type { Bucket } from '../../storage/bucket/bucket.js';

/** The objects directly below a bucket's prefix. */
export function bucketSource(bucket: Bucket): InboxSource {
  return {
    isAtomic: true,
    async list(isWanted, signal) {
      const files: InboxFile[] = [];
      for await (const { key, etag, modifiedAt } of bucket.list('', { recursive: false })) {
        signal.throwIfAborted();
        if (isWanted(key)) {
          const read: InboxFile['read'] = (consume) => readVersion(bucket, { key, etag }, consume, signal);
          files.push({ name: key, version: etag, modifiedAt, read });
        }
      }
      return files;
    },
  };
}

async function readVersion(
  bucket: Bucket,
  { key, etag }: { key: string; etag: string },
  consume: Parameters<InboxFile['read']>[0],
  signal: AbortSignal,
): Promise<boolean> {
  const object = await bucket.open(key, etag);
  if (!object) {
    return false;
  }
  async function* untilAborted(content: AsyncIterable<Buffer>) {
    for await (const bytes of content) {
      signal.throwIfAborted();
      yield bytes;
    }
  }
  await consume(untilAborted(object.content)).finally(object.close);
  return true;
}
