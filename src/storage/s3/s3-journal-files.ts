import type { Bucket } from '../bucket/bucket.js';
import type { JournalFiles } from '../journal-files.js';

/** Keeps each file as an object with no local copy, under the key that it has in a copied data folder. */
export class S3JournalFiles implements JournalFiles {
  constructor(
    private readonly bucket: Bucket,
    private readonly prefix: string,
  ) {}

  async readAll(): Promise<Map<string, Buffer>> {
    const files = new Map<string, Buffer>();
    for (const { key } of await this.bucket.listAll(this.prefix)) {
      const name = /^([0-9a-f]+)\/content$/.exec(key.slice(this.prefix.length))?.[1];
      const content = name && (await this.bucket.read(key));
      if (content) {
        files.set(name, content);
      }
    }
    return files;
  }

  async create(name: string, content: Buffer): Promise<boolean> {
    const etag = await this.bucket.write(this.keyOf(name), content, { IfNoneMatch: '*' });
    return etag !== undefined;
  }

  delete(name: string): Promise<void> {
    return this.bucket.delete(this.keyOf(name));
  }

  private keyOf(name: string): string {
    return `${this.prefix}${name}/content`;
  }
}
