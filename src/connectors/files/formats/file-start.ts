/** What is known of a file when its format is detected. */
export interface FileStart {
  /** The first bytes, unpacked if the file is gzip. */
  readonly bytes: Buffer;
  /** The same bytes as text, without leading white space. Only its ASCII characters are reliable. */
  readonly text: string;
  /** The name of the format that the file's extension suggests. */
  readonly formatByExtension: string | undefined;
  /** Whether the options say where the records are inside a JSON document. */
  readonly hasArrayPath: boolean;
}
