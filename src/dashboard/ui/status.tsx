import type { BatchStatus } from '../../core/status.js';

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
