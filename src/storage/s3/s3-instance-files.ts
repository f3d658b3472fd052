import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Interruption } from '../../core/interruption.js';
import type { StoredFile } from '../../core/run.js';
import type { Bucket } from '../bucket/bucket.js';
import { removeFolder } from '../disk.js';
import { forEachFile } from '../for-each-file.js';
import type { BuildFiles, InstanceFiles, Publication } from '../instance-files.js';
import type { JournalFiles } from '../journal-files.js';
import type { Spool, SpoolEnd } from '../spool.js';
import type { Workspace } from '../workspace.js';
import { FolderMirror } from './folder-mirror.js';
import { isInternalWorkPath, listedFilesPrefix, outputFolderPrefix, workPrefix } from './keys.js';
import { ListedOutputs } from './listed-outputs.js';
import { Mutex } from './mutex.js';
import { S3JournalFiles } from './s3-journal-files.js';
import { publishToBucket } from './s3-publish.js';
import { S3Spool } from './s3-spool.js';
import type { Scratch } from './scratch.js';

/** An instance's objects, and their copies in a local folder. The runs of the instance in one process share this. */
export class S3InstanceFiles implements InstanceFiles, Omit<Workspace, 'release'> {
  readonly directory: string;
  readonly workDirectory: string;
  private readonly streamsDirectory: string;
  private readonly workPrefix: string;
  private readonly outputs: ListedOutputs;
  private readonly outputMirror: FolderMirror;
  private readonly workMirror: FolderMirror;
  /** Guards the mirrors. */
  private readonly mutex = new Mutex();
  private readonly restoredOccasions = new Set<string>();
  private isDiscarded = false;

  constructor(
    private readonly bucket: Bucket,
    private readonly scratch: Scratch,
    private readonly instanceId: string,
    localFolder: string,
  ) {
    this.directory = join(localFolder, 'output');
    this.workDirectory = join(localFolder, 'work');
    this.streamsDirectory = join(localFolder, 'streams');
    this.workPrefix = workPrefix(instanceId);
    this.outputs = new ListedOutputs(bucket, scratch, instanceId, this.directory);
    const isListed = (path: string) => this.outputs.hasLocalCopy(path);
    this.outputMirror = new FolderMirror(bucket, outputFolderPrefix(instanceId), scratch, this.directory, isListed);
    this.workMirror = new FolderMirror(bucket, this.workPrefix, scratch, this.workDirectory, isInternalWorkPath);
  }

  openSpool<Index>(streamKey: string, committedEnd: SpoolEnd | null): Spool<Index> {
    const directory = join(this.streamsDirectory, streamKey);
    return new S3Spool(this.bucket, `${this.workPrefix}${streamKey}/`, this.scratch, directory, committedEnd);
  }

  openJournal(streamKey: string): JournalFiles {
    return new S3JournalFiles(this.bucket, `${this.workPrefix}${streamKey}/journal/`);
  }

  /** The file goes to the bucket with the step's next commit, like any other in the work folder. */
  saveWorkFile<Result>(fileName: string, write: (path: string) => Promise<Result>): Promise<Result> {
    return this.scratch.writeAtomically(join(this.workDirectory, fileName), write);
  }

  publish<Note>(streamKey: string, version: number, build: BuildFiles<Note>): Promise<Publication<Note>> {
    const { bucket, outputs, workPrefix, streamsDirectory: draftsDirectory } = this;
    return publishToBucket({ bucket, outputs, workPrefix, streamKey, version, draftsDirectory }, build);
  }

  deleteOutput(file: StoredFile): Promise<void> {
    return this.outputs.delete(file);
  }

  deleteOldVersions(listed: AsyncIterable<StoredFile>): Promise<void> {
    return this.outputs.deleteOldVersions(listed);
  }

  deleteWorkFiles(): Promise<void> {
    return this.mutex.run(async () => {
      this.workMirror.forgetAll();
      await removeFolder(this.workDirectory);
      await this.bucket.deleteAll(this.workPrefix);
    });
  }

  async deleteAll(): Promise<void> {
    await this.bucket.deleteAll(listedFilesPrefix(this.instanceId));
    await this.bucket.deleteAll(outputFolderPrefix(this.instanceId));
    await this.deleteWorkFiles();
    await removeFolder(join(this.scratch.copiesRoot, this.instanceId));
  }

  restore(outputs: AsyncIterable<StoredFile>, { occasion, signal }: { occasion?: string; signal: AbortSignal }) {
    return this.mutex.run(async () => {
      if (occasion !== undefined && this.restoredOccasions.has(occasion)) {
        return;
      }
      // An earlier step may have made the folders and left them empty.
      await mkdir(this.directory, { recursive: true });
      await mkdir(this.workDirectory, { recursive: true });
      const files: StoredFile[] = [];
      for await (const file of outputs) {
        files.push(file);
      }
      await forEachFile(files, (file) => this.outputs.fetch(file, signal));
      await this.outputMirror.restore(signal);
      await this.workMirror.restore(signal);
      if (occasion !== undefined) {
        this.restoredOccasions.add(occasion);
      }
    });
  }

  async fetchOutput(file: StoredFile): Promise<void> {
    await this.outputs.fetch(file);
  }

  async save(addedOutputs: readonly StoredFile[]): Promise<void> {
    await this.mutex.run(() => this.saveUnlistedFiles(addedOutputs));
    await forEachFile(addedOutputs, (file) => this.outputs.store(file));
  }

  /** Call this when the local folder has been removed. Code that has outlasted its time limit may still try to save. */
  markDiscarded(): void {
    this.isDiscarded = true;
  }

  private async saveUnlistedFiles(addedOutputs: readonly StoredFile[]) {
    const [output, work] = await Promise.all([this.outputMirror.findChanges(), this.workMirror.findChanges()]);
    // The files would all seem to have been deleted by the job, and their objects would follow.
    if (this.isDiscarded) {
      throw new Interruption('takeover');
    }
    const hasDeletions = output.deleted.length + work.deleted.length > 0;
    // A new output may be a deleted file under its final name. It must then be found even if the commit fails.
    const addedPaths = new Set(hasDeletions ? [] : addedOutputs.map((file) => this.outputs.relativePathOf(file)));
    const changedOutputs = output.changed.filter(({ path }) => !addedPaths.has(path));
    await this.outputMirror.send(changedOutputs);
    await this.workMirror.send(work.changed);
    if (hasDeletions) {
      this.scratch.assertIntact();
      await this.outputMirror.deleteObjects(output.deleted);
      await this.workMirror.deleteObjects(work.deleted);
    }
  }
}
