import { join } from 'node:path';

/** The paths of stored files in the data folder. Every name in them is an id of ours, never a user's text. */
export class FolderLayout {
  readonly uploadsRoot: string;
  readonly workRoot: string;

  constructor(readonly root: string) {
    this.uploadsRoot = join(root, 'uploads');
    this.workRoot = join(root, 'work');
  }

  upload(uploadId: string): string {
    return join(this.uploadsRoot, uploadId);
  }

  uploadedFile(uploadId: string, index: number): string {
    return join(this.upload(uploadId), String(index));
  }

  work(instanceId: string): string {
    return join(this.workRoot, instanceId);
  }

  output(instanceId: string): string {
    return join(this.root, 'output', instanceId);
  }
}
