import { FatalError, messageOf } from '../../core/errors.js';
import type { StoredFile } from '../../core/run.js';
import type { Session } from './session.js';

const PERMISSION_DENIED = 3;

/** A file and the name that it has on the server until it is whole. */
export interface Parcel {
  readonly file: StoredFile;
  readonly temporary: string;
}

export interface Publication {
  readonly marker: string | undefined;
  /** False where an earlier try may have renamed some of the files. */
  readonly first: boolean;
  readonly warn: (message: string) => void;
}

/** Uploads each file under its temporary name. */
export async function stage({ client, pathOf, target }: Session, parcels: readonly Parcel[]): Promise<void> {
  for (const { file, temporary } of parcels) {
    await client.fastPut(file.path, pathOf(temporary)).catch((cause: unknown) => {
      const problem = messageOf(cause).replace(/^fastPut: | Local: .*$/gs, '');
      throw new FatalError(`cannot send ${file.name} to ${target.directory}: ${problem}`, { cause });
    });
    const { size } = await client.stat(pathOf(temporary));
    if (size !== file.size) throw new FatalError(`${file.name} has ${file.size} bytes, but ${size} arrived`);
  }
}

/** Gives staged files their names, in order. Returns the first that is known not to have got its name, and why. */
export async function publish(
  session: Session,
  parcels: readonly Parcel[],
  { marker, first, warn }: Publication,
): Promise<{ index: number; problem: string } | undefined> {
  const { client, pathOf, target } = session;
  // The client takes a server's general failure for a missing file, and a missing one counts as sent.
  let listed: Promise<Set<string>> | undefined;
  for (const [index, { file, temporary }] of parcels.entries()) {
    if ((await client.exists(pathOf(temporary))) || (await (listed ??= listNames(session))).has(temporary)) {
      const problem = await rename(session, temporary, file.name);
      if (problem) return { index, problem: `cannot give ${file.name} its name: ${problem}` };
    } else if (first) {
      return { index, problem: `${temporary} was removed before it could be renamed to ${file.name}` };
    } else if (!(await client.exists(pathOf(file.name)))) {
      warn(`${file.name}: not sent to "${target.name}" again, since it was sent before an interruption and is gone`);
      continue;
    }
    if (marker) await client.put(Buffer.alloc(0), pathOf(file.name + marker));
  }
  return undefined;
}

/** Empty for a drop box that may not be listed. */
async function listNames({ client, target }: Session): Promise<Set<string>> {
  const entries = await client.list(target.directory).catch((error: unknown) => {
    if ((error as { code?: unknown }).code !== PERMISSION_DENIED) throw error;
    return [];
  });
  return new Set(entries.map(({ name }) => name));
}

/** Returns the server's refusal. A lost connection is thrown, since the outcome is then unknown. */
async function rename({ client, pathOf }: Session, from: string, to: string): Promise<string | undefined> {
  try {
    await client.posixRename(pathOf(from), pathOf(to)).catch(async (error: unknown) => {
      if (!messageOf(error).includes('does not support')) throw error;
      // The protocol's own rename does not replace a file.
      if (await client.exists(pathOf(to))) await client.delete(pathOf(to));
      await client.rename(pathOf(from), pathOf(to));
    });
    return undefined;
  } catch (error) {
    if (typeof (error as { code?: unknown }).code !== 'number') throw error;
    return messageOf(error).replace(/^\w+: | From: .*$/gs, '');
  }
}
