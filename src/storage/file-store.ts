import type { Readable } from 'node:stream';
import type { StoredFile } from '../core/run.js';
import type { UploadedFile } from '../core/uploaded-file.js';
import type { InstanceFiles } from './instance-files.js';
import type { Upload } from './upload.js';
import type { Workspace } from './workspace.js';

/**
 * Keeps the files that every process of a cluster must be able to reach: uploads, work files and outputs. Every id that
 * it is given is one that Chunkwise made, never a user's text. Deleting what is not there is not an error.
 *
 * This is an abstract class so that it can be an injection token.
 */
export abstract class FileStore {
  /** The operations that the clean-up needs to find what crashes have left behind. */
  abstract readonly inventory: FileInventory;

  /** Starts to receive the files of one launch. Nothing is stored until a file is added. */
  abstract beginUpload(uploadId: string): Upload;

  /**
   * Makes the files of an upload readable at a `path` on this machine, and returns them in the same order. The run whose
   * workspace holds the upload gives its signal. For any other caller, the paths last at least an hour.
   */
  abstract fetchUpload(
    uploadId: string,
    files: readonly UploadedFile[],
    runSignal?: AbortSignal,
  ): Promise<StoredFile[]>;

  /** Finds a file of an upload whose bytes no longer have its hash. A missing file does not count. */
  abstract findChangedFile(uploadId: string, files: readonly UploadedFile[]): Promise<UploadedFile | undefined>;

  abstract deleteUpload(uploadId: string): Promise<void>;

  /** The work files and outputs of one instance. */
  abstract forInstance(instanceId: string): InstanceFiles;

  /** Keeps a run's local copies until they are released. Undefined for a store whose files jobs read where they are. */
  abstract openWorkspace(instanceId: string, uploadId: string | null): Workspace | undefined;

  /** A listed output with a `path` at which code outside a run can read it. */
  abstract withLocalCopy(file: StoredFile): Promise<StoredFile>;

  /** Opens a listed output file for a download. Resolves to undefined if the file is gone. */
  abstract openOutput(file: StoredFile): Promise<Readable | undefined>;
}

/** Tells what a store holds, so that orphans can be found. The lists may include names that are not Chunkwise's ids. */
export interface FileInventory {
  /** Records that a job repository keeps files in this store. A store that does not exist yet is not created for it. */
  registerRepository(repositoryId: string): Promise<void>;
  /** How many job repositories have ever been registered. */
  countRepositories(): Promise<number>;

  listInstancesWithWorkFiles(): AsyncIterable<string>;
  /** Whether the instance's work files were last written before `time`. False if it has none. */
  areWorkFilesOlderThan(instanceId: string, time: number): Promise<boolean>;

  listUploads(): AsyncIterable<string>;
  /** Whether the upload was last written before `time`. False if it is gone. */
  isUploadOlderThan(uploadId: string, time: number): Promise<boolean>;

  /** Sets an upload aside in one step, without deleting it. From then on, its `assertPresent` fails. */
  quarantineUpload(uploadId: string): Promise<void>;
  listQuarantinedUploads(): AsyncIterable<string>;
  restoreQuarantinedUpload(uploadId: string): Promise<void>;
  deleteQuarantinedUpload(uploadId: string): Promise<void>;

  /** Deletes the parts of files that were never completed, if nothing has been added to them since `time`. */
  abortIdleTransfers(time: number): Promise<void>;
}
