import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { countStoredBytes } from '../../repository/caller-usage.js';
import { lockCluster } from '../../repository/cluster.js';
import type { TransactionHook } from '../../repository/execution-repository.js';
import type { Upload, UploadContent } from '../../storage/upload.js';
import { isSubjectToWaitingLimit } from '../access/access-rules.js';
import { type Actor, launchedByOf } from '../access/actor.js';
import { LaunchSettings } from '../launch-settings.js';
import { BatchRequestError } from './request-error.js';

/** Marks the transactions that hold the lock of this limit, so that a stalled one can be ended. */
const TAG = 'chunkwise stored bytes';

/**
 * Keeps each caller's uploads and output files within `maxStoredBytesPerCaller`, by refusing launches. A restart adds
 * no upload, and a child job belongs to a launch that was accepted, so neither is refused.
 */
@Injectable()
export class StorageLimit {
  private readonly limit: number;

  constructor(
    private readonly database: Database,
    settings: LaunchSettings,
  ) {
    this.limit = settings.maxStoredBytesPerCaller ?? Infinity;
  }

  /**
   * Gives an upload that fails as soon as it has more bytes than the caller has room for.
   * @param mayBeRepeat The launch may be stored already, and must then get its execution even at the limit.
   */
  async guard(upload: Upload, actor: Actor, mayBeRepeat: boolean): Promise<Upload> {
    if (!this.appliesTo(actor)) {
      return upload;
    }
    const storedBytes = mayBeRepeat ? 0 : await this.countBytesOf(actor);
    let receivedBytes = 0;
    const count = (piece: Uint8Array) => {
      receivedBytes += piece.length;
      this.assertWithin(storedBytes + receivedBytes);
    };
    return {
      id: upload.id,
      get files() {
        return upload.files;
      },
      add: (field, name, content) => upload.add(field, name, withEachPiece(content, count)),
      dropLast: () => upload.dropLast(),
      readText: (index) => upload.readText(index),
      sync: () => upload.sync(),
      assertPresent: () => upload.assertPresent(),
      discard: () => upload.discard(),
    };
  }

  /** Adds the check to a launch's transaction. It is made under a lock, so that launches on two nodes cannot both pass. */
  addCheck(hook: TransactionHook | undefined, actor: Actor): TransactionHook | undefined {
    if (!this.appliesTo(actor)) {
      return hook;
    }
    return {
      tag: hook?.tag ?? TAG,
      write: async (manager, executionId) => {
        await hook?.write(manager, executionId);
        // A launch with a hook of its own is a schedule's. It has no upload that another launch could overlook.
        if (!hook) {
          await lockCluster(manager);
        }
        this.assertWithin(await countStoredBytes(manager, launchedByOf(actor)));
      },
    };
  }

  appliesTo(actor: Actor): boolean {
    return this.limit !== Infinity && isSubjectToWaitingLimit(actor);
  }

  private countBytesOf(actor: Actor): Promise<number> {
    return this.database.use((manager) => countStoredBytes(manager, launchedByOf(actor)));
  }

  private assertWithin(bytes: number): void {
    if (bytes <= this.limit) {
      return;
    }
    throw new BatchRequestError(
      'too-large',
      `With this launch, your uploads and output files would take more than ${this.limit} bytes, which is the limit ` +
        'for one caller. Delete executions that you no longer need, or send less.',
    );
  }
}

async function* withEachPiece(
  content: UploadContent,
  inspect: (piece: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  for await (const piece of content) {
    inspect(piece);
    yield piece;
  }
}
