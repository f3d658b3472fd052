import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { hasEnded } from '../../core/status.js';
import type { Execution, Job } from '../api/types.js';
import { Notice } from '../ui/notice.js';
import { lacksColumns, needsMapping } from './column-choices.js';
import { Mapping } from './mapping.js';
import { Verdict } from './verdict.js';

interface Props {
  readonly execution: Execution;
  /** Absent unless the caller may launch it. */
  readonly job?: Job;
  /** The totals and the warnings. */
  readonly children: ComponentChildren;
}

/** Puts the choice of columns and a check's verdict around the totals, with what must be done next on top. */
export function ImportSteps({ execution, job, children }: Props) {
  const [isMappingChanged, setMappingChanged] = useState(false);
  const input = inputToMap(execution);
  const mapping = input && job && <Mapping {...{ execution, job, input }} onChange={setMappingChanged} />;
  const isMappingFirst = input !== undefined && needsMapping(input);
  return (
    <>
      {isMappingFirst && mapping}
      {children}
      {execution.check && execution.status === 'COMPLETED' && (
        <Verdict execution={execution} mayLaunch={job !== undefined} isOutdated={isMappingChanged} />
      )}
      {!isMappingFirst && mapping}
    </>
  );
}

/** A check that has failed only because its columns are not mapped yet. That is a step on the way, and no fault. */
export function awaitsMapping({ check, status, inputs = [] }: Execution, job: Job | undefined): boolean {
  const isMappable = job !== undefined && Object.hasOwn(job.parameters.properties, 'columnMap');
  const hasOtherColumns = inputs.some((input) => input.columns.length > 0 && lacksColumns(input));
  return check === true && status === 'FAILED' && isMappable && hasOtherColumns;
}

export function MappingPrompt({ execution }: { execution: Execution }) {
  return (
    <Notice tone="info">
      <details>
        <summary class="wrapped">The file's headings differ from the job's. Choose which column is which.</summary>
        {execution.exitDescription}
      </details>
    </Notice>
  );
}

/** The file whose columns may be chosen anew. Once a launch has written, another would load its records twice. */
function inputToMap({ status, check, corrects, restartedAs, totals, inputs = [] }: Execution) {
  if (!hasEnded(status) || corrects || restartedAs) {
    return undefined;
  }
  const unclear = inputs.find(needsMapping);
  if (check) {
    return unclear ?? inputs[0];
  }
  return totals.written === 0 ? unclear : undefined;
}
