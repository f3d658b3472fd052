import { FatalError, messageOf } from '../../core/errors.js';
import type { StoredFile } from '../../core/run.js';
import type { Session } from './session.js';

/** The status code of the SFTP protocol. */
const PERMISSION_DENIED = 3;

/** A file, and the name that it has on the server until it is complete. */
export interface StagedFile {
  readonly file: StoredFile;
  readonly temporaryName: string;
}

export interface RenameOptions {
  readonly marker: string | undefined;
  /** False if an earlier try may have renamed some of the files. */
  readonly isFirstTry: boolean;
  readonly warn: (message: string) => void;
}

/** The first file that is known not to have got its final name, and why. */
export interface RenameFailure {
  readonly index: number;
  readonly problem: string;
}

/** Uploads each file under its temporary name. */
export async function stageFiles(
  { client, pathOf, target }: Session,
  stagedFiles: readonly StagedFile[],
): Promise<void> {
  for (const { file, temporaryName } of stagedFiles) {
    await client.fastPut(file.path, pathOf(temporaryName)).catch((cause: unknown) => {
      const problem = messageOf(cause).replace(/^fastPut: | Local: .*$/gs, '');
      throw new FatalError(`cannot send ${file.name} to ${target.directory}: ${problem}`, { cause });
    });
    const { size } = await client.stat(pathOf(temporaryName));
    if (size !== file.size) {
      throw new FatalError(`${file.name} has ${file.size} bytes, but ${size} arrived`);
    }
  }
}

/** Gives staged files their final names, in order, and stops at the first failure. */
export async function renameStagedFiles(
  session: Session,
  stagedFiles: readonly StagedFile[],
  { marker, isFirstTry, warn }: RenameOptions,
): Promise<RenameFailure | undefined> {
  const { client, pathOf, target } = session;
  let listedNames: Set<string> | undefined;
  // The client takes a server's general failure for a missing file, and a missing temporary file counts as sent. So the
  // folder's listing has to confirm that a file is missing.
  const isOnServer = async (name: string) => {
    if (await client.exists(pathOf(name))) {
      return true;
    }
    listedNames ??= await listNames(session);
    return listedNames.has(name);
  };
  for (const [index, { file, temporaryName }] of stagedFiles.entries()) {
    if (await isOnServer(temporaryName)) {
      const problem = await tryToRename(session, temporaryName, file.name);
      if (problem) {
        return { index, problem: `cannot give ${file.name} its name: ${problem}` };
      }
    } else if (isFirstTry) {
      return { index, problem: `${temporaryName} was removed before it could be renamed to ${file.name}` };
    } else if (!(await client.exists(pathOf(file.name)))) {
      warn(`${file.name}: not sent to "${target.name}" again, since it was sent before an interruption and is gone`);
      continue;
    }
    if (marker) {
      await client.put(Buffer.alloc(0), pathOf(file.name + marker));
    }
  }
  return undefined;
}

/** The names in the target's folder. A drop box that may not be listed gives none. */
async function listNames({ client, target }: Session): Promise<Set<string>> {
  const entries = await client.list(target.directory).catch((error: unknown) => {
    if ((error as { code?: unknown }).code !== PERMISSION_DENIED) {
      throw error;
    }
    return [];
  });
  return new Set(entries.map(({ name }) => name));
}

/** Returns the server's reason if it refuses. A lost connection is thrown, since the outcome is then unknown. */
async function tryToRename({ client, pathOf }: Session, from: string, to: string): Promise<string | undefined> {
  try {
    await client.posixRename(pathOf(from), pathOf(to)).catch(async (error: unknown) => {
      if (!messageOf(error).includes('does not support')) {
        throw error;
      }
      // The protocol's own rename does not replace a file.
      if (await client.exists(pathOf(to))) {
        await client.delete(pathOf(to));
      }
      await client.rename(pathOf(from), pathOf(to));
    });
    return undefined;
  } catch (error) {
    const isServerRefusal = typeof (error as { code?: unknown }).code === 'number';
    if (!isServerRefusal) {
      throw error;
    }
    return messageOf(error).replace(/^\w+: | From: .*$/gs, '');
  }
}
