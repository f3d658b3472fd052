import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { requestJson } from './api/request.js';
import type { Caller, Job, Page } from './api/types.js';

export interface Session {
  readonly caller: Caller;
  readonly jobs: readonly Job[];
}

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = () => useContext(SessionContext)!;

export async function loadSession(): Promise<Session> {
  const caller = await requestJson<Caller>('caller');
  return { caller, jobs: (await requestJson<Page<Job>>('jobs')).items };
}

/** Why the caller cannot launch a job, if they cannot. */
export function whyCannotLaunch({ role, unavailable }: Job, caller: Caller): string | null {
  const isAllowed = role === null || caller.role === 'admin' || caller.role === role;
  return isAllowed ? unavailable : `This job needs the role ${role}.`;
}
