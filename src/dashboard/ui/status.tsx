import type { BatchStatus } from '../../core/status.js';
import type { Execution } from '../api/types.js';

export const STATUS_BADGES: Record<BatchStatus, { label: string; tone: string }> = {
  STARTING: { label: 'Waiting', tone: 'plain' },
  STARTED: { label: 'Running', tone: 'info' },
  STOPPING: { label: 'Stopping', tone: 'warn' },
  STOPPED: { label: 'Stopped', tone: 'warn' },
  COMPLETED: { label: 'Completed', tone: 'good' },
  FAILED: { label: 'Failed', tone: 'bad' },
  ABANDONED: { label: 'Abandoned', tone: 'plain' },
};

export function Status({ status }: { status: BatchStatus }) {
  const { label, tone } = STATUS_BADGES[status];
  return <span class={`badge ${tone}`}>{label}</span>;
}

/** Like `Status`, but a completed run that wrote nothing does not look like a success, and a check not like a load. */
export function ExecutionStatus({ execution: { status, check, warnings } }: { execution: Execution }) {
  if (status === 'COMPLETED' && check) {
    return <span class="badge info">Checked</span>;
  }
  if (status === 'COMPLETED' && warnings[0]?.startsWith('Nothing was written')) {
    return <span class="badge warn">Completed, nothing written</span>;
  }
  return <Status status={status} />;
}
