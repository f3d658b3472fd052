import type { Schedule } from '../api/types.js';
import { links } from '../route.js';
import { time } from '../ui/format.js';
import { Status } from '../ui/status.js';

/** The cell that says when a schedule last launched, how that went, and why its latest tick launched nothing. */
export function LastLaunch({
  schedule: { lastRunAt, lastExecutionId, lastStatus, lastProblem },
}: {
  schedule: Schedule;
}) {
  const lastRun = lastRunAt ? time(lastRunAt) : <span class="muted">Never</span>;
  return (
    <td class="subject" data-label="Last">
      {lastExecutionId && lastStatus ? (
        <>
          <a href={links.execution(lastExecutionId)}>{lastRun}</a> <Status status={lastStatus} />
        </>
      ) : (
        lastRun
      )}
      <small class="bad">{lastProblem}</small>
    </td>
  );
}
