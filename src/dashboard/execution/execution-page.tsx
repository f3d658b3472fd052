import { hasEnded } from '../../core/status.js';
import { path, withQuery } from '../api/request.js';
import type { Execution, FollowUps, Page } from '../api/types.js';
import { useExecution } from '../api/use-execution.js';
import { useJson } from '../api/use-json.js';
import { Causes } from '../importing/causes.js';
import { awaitsMapping, ImportSteps, MappingPrompt } from '../importing/import-steps.js';
import { Relatives } from '../importing/undo.js';
import { raisesSkipLimit } from '../importing/verdict.js';
import { links } from '../route.js';
import { useSession, whyCannotLaunch } from '../session.js';
import { time } from '../ui/format.js';
import { Heading } from '../ui/heading.js';
import { Section } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { ExecutionStatus } from '../ui/status.js';
import { useTick } from '../ui/use-speed.js';
import { Actions } from './actions.js';
import { Details } from './details.js';
import { Files } from './files.js';
import { Items } from './items.js';
import { Log } from './log.js';
import { Notifications } from './notifications.js';
import { Rejects } from './rejects.js';
import { passedSkipLimit, Summary } from './summary.js';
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
  const { id, instanceId, jobName, status, exitDescription, uploads, createdAt, launchedBy, check, totals } = execution;
  const { jobs, caller } = useSession();
  const job = jobs.find(({ name }) => name === jobName);
  const isAdmin = caller.role === 'admin';
  const isRunning = !hasEnded(status);
  useTick(isRunning);
  const refresh = { poll: isRunning, version: status };
  const attempts = useJson<Page<Execution>>(withQuery('executions', { instanceId }), { version: status }).data?.items;
  const successor = attempts?.[0]?.id === id ? undefined : attempts?.[0];
  const subject = uploads.length > 1 ? `${uploads.length} files` : uploads[0]?.name;
  const mayLaunch = job !== undefined && !whyCannotLaunch(job, caller);
  const hasFollowUps = !isRunning && !check && (job?.correctable || job?.undoable);
  const followUps = useJson<FollowUps>(hasFollowUps ? path`executions/${id}/follow-ups` : undefined, {
    version: status,
  }).data;
  const hasRejects = totals.rejected > 0 || passedSkipLimit(execution) !== undefined;
  const isChecked = check && status === 'COMPLETED';
  const hasNoRecords = !isRunning && totals.records === 0 && !hasRejects;
  const isAtMapping = mayLaunch && awaitsMapping(execution, job);
  return (
    <>
      <header class="row">
        <div class="grow">
          <div class="row">
            <Heading>{titleOf(execution)}</Heading>
            <span role="status">
              {isAtMapping ? (
                <span class="badge warn">Needs a mapping</span>
              ) : (
                <ExecutionStatus execution={execution} />
              )}
            </span>
          </div>
          <p class="muted facts">
            {subject && <bdi>{subject}</bdi>}
            <span>{time(createdAt)}</span>
            {launchedBy !== null && <span>by {launchedBy}</span>}
          </p>
        </div>
        <Actions
          execution={execution}
          job={job}
          isLatest={!successor}
          canUndo={followUps?.cannotUndo === null && !execution.undoes}
          onChange={reload}
        />
      </header>
      {isAtMapping ? (
        <MappingPrompt execution={execution} />
      ) : (
        <Notice tone={status === 'FAILED' ? 'bad' : 'info'}>{exitDescription}</Notice>
      )}
      {successor && (
        <Notice tone="info">
          This execution has been restarted. The rejects, files and items include{' '}
          <a href={links.execution(successor.id)}>the latest restart</a>.
        </Notice>
      )}
      <Relatives execution={execution} followUps={followUps} />
      <ImportSteps execution={execution} job={mayLaunch ? job : undefined}>
        {!isChecked && !(check && hasNoRecords) && <Summary execution={execution} />}
        <Warnings execution={execution} />
      </ImportSteps>
      {!check && execution.steps.length > 0 && <Timeline steps={execution.steps} />}
      <Files id={id} refresh={refresh} />
      {hasRejects && !isRunning && !isChecked && (
        <Section title="Causes">
          <Causes execution={execution} />
        </Section>
      )}
      {hasRejects && (
        <Rejects execution={execution} canCorrect={mayLaunch && followUps?.cannotCorrect === null} refresh={refresh} />
      )}
      {(check ? !hasNoRecords : job?.hasItems && !execution.undoes) && (
        <Items id={id} isCheck={check} refresh={refresh} />
      )}
      {isAdmin && !isAtMapping && <Log id={id} refresh={refresh} />}
      {isAdmin && !isRunning && <Notifications id={id} />}
      <Details execution={execution} attempts={attempts ?? []} />
    </>
  );
}

function titleOf({ jobName, check, corrects, undoes }: Execution): string {
  const purpose = (check && 'Check') || (corrects && 'Correction') || (undoes && 'Undo');
  return purpose ? `${purpose} of ${jobName}` : jobName;
}

function Warnings({ execution }: { execution: Execution }) {
  const isMended = (warning: string) => warning.startsWith('A launch would fail:') && raisesSkipLimit(execution);
  const warnings = execution.warnings.filter((warning) => !isMended(warning));
  return warnings.length === 0 ? null : (
    <Notice tone="warn">
      <ul aria-label="Warnings" tabIndex={warnings.length > 5 ? 0 : undefined}>
        {warnings.map((warning) => (
          <li key={warning}>{warning}</li>
        ))}
      </ul>
    </Notice>
  );
}
