import { hasEnded } from '../../core/status.js';
import { withQuery } from '../api/request.js';
import type { Execution, Page } from '../api/types.js';
import { useExecution } from '../api/use-execution.js';
import { useJson } from '../api/use-json.js';
import { links } from '../route.js';
import { useSession } from '../session.js';
import { time } from '../ui/format.js';
import { Heading } from '../ui/heading.js';
import { Notice } from '../ui/notice.js';
import { Status } from '../ui/status.js';
import { useTick } from '../ui/use-speed.js';
import { Actions } from './actions.js';
import { Details } from './details.js';
import { Files } from './files.js';
import { Items } from './items.js';
import { Log } from './log.js';
import { Notifications } from './notifications.js';
import { Rejects } from './rejects.js';
import { Summary } from './summary.js';
import { Timeline } from './timeline.js';

export function ExecutionPage({ id }: { id: string }) {
  const { execution, error, reload } = useExecution(id);
  return (
    <>
      <Notice tone="bad">{error}</Notice>
      {execution && <Loaded execution={execution} reload={reload} />}
    </>
  );
}

function Loaded({ execution, reload }: { execution: Execution; reload: () => void }) {
  const { id, instanceId, jobName, status, exitDescription, warnings, uploads, createdAt, launchedBy } = execution;
  const { jobs, caller } = useSession();
  const job = jobs.find(({ name }) => name === jobName);
  const isAdmin = caller.role === 'admin';
  const isRunning = !hasEnded(status);
  useTick(isRunning);
  const refresh = { poll: isRunning, version: status };
  const attempts = useJson<Page<Execution>>(withQuery('executions', { instanceId }), { version: status }).data?.items;
  const successor = attempts?.[0]?.id === id ? undefined : attempts?.[0];
  const subject = uploads.length > 1 ? `${uploads.length} files` : uploads[0]?.name;
  return (
    <>
      <header class="row">
        <div class="grow">
          <div class="row">
            <Heading>{jobName}</Heading>
            <span role="status">
              <Status status={status} />
            </span>
          </div>
          <p class="muted facts">
            {subject && <bdi>{subject}</bdi>}
            <span>{time(createdAt)}</span>
            {launchedBy !== null && <span>by {launchedBy}</span>}
          </p>
        </div>
        <Actions execution={execution} job={job} isLatest={!successor} onChange={reload} />
      </header>
      <Notice tone={status === 'FAILED' ? 'bad' : 'info'}>{exitDescription}</Notice>
      {successor && (
        <Notice tone="info">
          This execution has been restarted. The rejects, files and items include{' '}
          <a href={links.execution(successor.id)}>the latest restart</a>.
        </Notice>
      )}
      <Summary execution={execution} />
      {warnings.length > 0 && (
        <Notice tone="warn">
          <ul aria-label="Warnings" tabIndex={warnings.length > 5 ? 0 : undefined}>
            {warnings.map((warning) => (
              <li key={warning}>{warning}</li>
            ))}
          </ul>
        </Notice>
      )}
      {execution.steps.length > 0 && <Timeline steps={execution.steps} />}
      {isAdmin && <Log id={id} refresh={refresh} />}
      {isAdmin && !isRunning && <Notifications id={id} />}
      <Files id={id} refresh={refresh} />
      {execution.totals.rejected > 0 && <Rejects execution={execution} refresh={refresh} />}
      {job?.hasItems && <Items id={id} refresh={refresh} />}
      <Details execution={execution} attempts={attempts ?? []} />
    </>
  );
}
