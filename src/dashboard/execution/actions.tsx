import { useState } from 'preact/hooks';
import { hasEnded } from '../../core/status.js';
import { path, request } from '../api/request.js';
import type { Execution, Job } from '../api/types.js';
import { UndoButton } from '../importing/undo.js';
import { CheckAgain } from '../importing/verdict.js';
import { links, replaceRoute } from '../route.js';
import { whyCannotLaunch, useSession } from '../session.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import { RestartDialog } from './restart-dialog.js';

interface Props {
  readonly execution: Execution;
  /** Absent when the application no longer has it. */
  readonly job?: Job;
  readonly isLatest: boolean;
  readonly canUndo: boolean;
  readonly onChange: () => void;
}

export function Actions({ execution, job, isLatest, canUndo, onChange }: Props) {
  const { caller } = useSession();
  const [dialog, setDialog] = useState<'restart' | 'abandon' | 'delete'>();
  const { run, error } = useAction();
  const { id, status, check } = execution;
  const address = path`executions/${id}`;
  const close = () => setDialog(undefined);
  const post = (verb: string) => request(`${address}/${verb}`, { method: 'POST' }).then(onChange);
  const stop = () => {
    if (status !== 'STOPPING') {
      run(() => post('stop'));
    }
  };
  const remove = async () => {
    await request(address, { method: 'DELETE' });
    replaceRoute(links.history());
  };
  const isUnfinished = isLatest && !check && (status === 'FAILED' || status === 'STOPPED');
  const mayLaunch = job && !whyCannotLaunch(job, caller);
  return (
    <div class="row">
      <Notice tone="bad">{error}</Notice>
      {!hasEnded(status) && (
        <button aria-disabled={status === 'STOPPING'} onClick={stop}>
          Stop
        </button>
      )}
      {isUnfinished && mayLaunch && job.restartable && (
        <button class="primary" onClick={() => setDialog('restart')}>
          Restart
        </button>
      )}
      {isUnfinished && <button onClick={() => setDialog('abandon')}>Abandon</button>}
      {check && hasEnded(status) && mayLaunch && <CheckAgain execution={execution} job={job} />}
      {canUndo && mayLaunch && <UndoButton id={id} />}
      {hasEnded(status) && mayLaunch && (
        <a class="button" href={links.job(job.name)}>
          New launch
        </a>
      )}
      {isLatest && hasEnded(status) && !isUnfinished && <button onClick={() => setDialog('delete')}>Delete</button>}
      {dialog === 'delete' && (
        <FormDialog title="Delete this execution?" verb="Delete" isDestructive action={remove} onClose={close}>
          <p>Its earlier attempts, uploads, rejects and output files go with it. What it wrote elsewhere stays.</p>
        </FormDialog>
      )}
      {dialog === 'restart' && job && <RestartDialog execution={execution} job={job} onClose={close} />}
      {dialog === 'abandon' && (
        <FormDialog
          title="Abandon this execution?"
          verb="Abandon"
          isDestructive
          action={() => post('abandon')}
          onClose={close}
        >
          <p>It can then never be restarted. What it has written stays.</p>
        </FormDialog>
      )}
    </div>
  );
}
