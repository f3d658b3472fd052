/** A file as a listing of an inbox's source found it. */
export interface InboxFile {
  readonly name: string;
  /** Changes when the file is written to. It may also change when the content does not. */
  readonly version: string;
  /** By the source's clock, so it is compared only with that of other files there. */
  readonly modifiedAt: number;
  /** Hands the content to `consume`. Resolves to false if the file has changed or gone since the listing. */
  read(consume: (content: AsyncIterable<Uint8Array>) => Promise<void>): Promise<boolean>;
}

/** A place where files arrive. It is only ever read. */
export interface InboxSource {
  /** Whether a file appears only once it is complete. */
  readonly isAtomic?: boolean;
  /** Lists the wanted regular files that lie directly in it. The signal also ends their reads. */
  list(isWanted: (name: string) => boolean, signal: AbortSignal): Promise<InboxFile[]>;
  close?(): Promise<void>;
}

/** Makes the source that an inbox's `from` names. This is an abstract class so that it can be an injection token. */
export abstract class InboxSources {
  /** Throws if `from` is wrong. It does not connect. */
  abstract create(from: string): InboxSource;
}
