/** A file that came with a launch. It is stored in the launch's upload folder, named by its index in the launch's list. */
export interface UploadedFile {
  /** The name under which the job declares it. */
  readonly field: string;
  readonly name: string;
  readonly size: number;
  readonly sha256: string;
}
