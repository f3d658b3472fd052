import { useState } from 'preact/hooks';
import type { Execution, Job } from '../api/types.js';
import { ParameterFields, parametersOf } from '../launch/parameter-fields.js';
import { FormDialog } from '../ui/dialog.js';
import { count, countOf } from '../ui/format.js';
import { Section } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import { Causes } from './causes.js';
import { useFollowUp } from './follow-up.js';

interface Props {
  readonly execution: Execution;
  readonly job: Job;
}

interface VerdictProps {
  readonly execution: Execution;
  readonly mayLaunch: boolean;
  /** The user has chosen other columns than those that were checked, and that would be loaded. */
  readonly isOutdated: boolean;
}

/** What a completed check has found, with the button that loads its file. */
export function Verdict({ execution, mayLaunch, isOutdated }: VerdictProps) {
  const { id, totals, parameters } = execution;
  const { written, filtered, rejected } = totals;
  const { run, isBusy, error } = useAction();
  const followUp = useFollowUp(id);
  const raisesLimit = raisesSkipLimit(execution);
  // With this key, coming back to the check and pressing again shows the same launch.
  const load = () => followUp('launch', { parameters: raisesLimit ? { skipLimit: rejected } : {} }, `load-${id}`);
  const parts = [`${count(written)} would load`];
  if (filtered > 0) {
    parts.push(`${count(filtered)} would be filtered out`);
  }
  const title = rejected > 0 ? `${parts.join(', ')}, ${count(rejected)} would not, because…` : `${parts.join(', ')}.`;
  const tools = mayLaunch && !isOutdated && written > 0 && (
    <button class="primary" aria-disabled={isBusy} onClick={() => run(load)}>
      Load {countOf(written, 'record')}
    </button>
  );
  return (
    <div class="verdict">
      <Section title={title} tools={tools}>
        <Notice tone="bad">{error}</Notice>
        {rejected > 0 && <Causes execution={execution} />}
        <footer class="muted">
          {isOutdated ? 'Your choices have changed. Check them before you load.' : 'Nothing has been changed yet.'}
          {raisesLimit &&
            ` Loading raises skipLimit from ${count(Number(parameters.skipLimit))} to ${count(rejected)}.`}
        </footer>
      </Section>
    </div>
  );
}

/** The user has seen the rejects, so loading allows exactly as many, if the job takes its limit as `skipLimit`. */
export function raisesSkipLimit({ check, totals, parameters: { skipLimit } }: Execution): boolean {
  return check === true && totals.written > 0 && typeof skipLimit === 'number' && totals.rejected > skipLimit;
}

/** Checks the stored file again with other parameters. */
export function CheckAgain({ execution: { id, parameters }, job }: Props) {
  const [isOpen, setOpen] = useState(false);
  const followUp = useFollowUp(id);
  const check = (form: HTMLFormElement) => {
    const emptied = Object.fromEntries(Object.keys(parameters).map((name) => [name, '']));
    return followUp('check', { parameters: { ...emptied, ...parametersOf(form, parameters) } });
  };
  return (
    <>
      <button onClick={() => setOpen(true)}>Change options</button>
      {isOpen && (
        <FormDialog title="Check again" verb="Check" action={check} onClose={() => setOpen(false)}>
          <ParameterFields schema={job.parameters} values={parameters} />
        </FormDialog>
      )}
    </>
  );
}
