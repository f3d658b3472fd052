import { useState } from 'preact/hooks';
import type { StepExecution } from '../api/types.js';
import { count, percent } from '../ui/format.js';
import { Section, Table } from '../ui/list.js';
import { Status, STATUS_BADGES } from '../ui/status.js';
import { elapsedOf, spanOf } from './elapsed.js';

const FIRST_ROWS = 20;

export function Timeline({ steps }: { steps: readonly StepExecution[] }) {
  const [showsAll, setShowsAll] = useState(false);
  const spans = steps.flatMap((step) => spanOf(step) ?? []);
  const start = spans.reduce((least, { from }) => Math.min(least, from), Infinity);
  const length = spans.reduce((most, { to }) => Math.max(most, to - start), 1);
  const share = (milliseconds: number) => `${(100 * milliseconds) / length}%`;
  const rows = orderPartitionsUnderSteps(steps).filter(
    ({ status }, index) => showsAll || index < FIRST_ROWS || status === 'STARTED' || status === 'FAILED',
  );
  const toggle = (showsAll || rows.length < steps.length) && (
    <button onClick={() => setShowsAll(!showsAll)}>
      {showsAll ? 'Show fewer' : `Show all ${count(steps.length)}`}
    </button>
  );
  return (
    <Section title="Steps" tools={toggle}>
      <Table label="Timeline of the steps">
        <thead>
          <tr>
            <th>Step</th>
            <th>Status</th>
            <th class="lane">Timeline</th>
            {['Took', 'Read', 'Written', 'Skipped', 'Commits'].map((heading) => (
              <th class="number">{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((step) => {
            const { name, partitionOf, status, exitCode, progress } = step;
            const span = spanOf(step);
            const skipped = step.readSkipCount + step.processSkipCount + step.writeSkipCount;
            return (
              <tr>
                <td class={partitionOf ? 'subject partition' : 'subject'}>
                  {partitionOf ? name.slice(partitionOf.length + 1) : <strong>{name}</strong>}
                  {partitionOf && status === 'FAILED' && <small class="bad">{step.exitDescription}</small>}
                </td>
                <td class="whole">
                  <Status status={status} /> {status === 'STARTED' && progress !== null && percent(progress)}
                  {step.endedAt !== null && exitCode !== status && <code>{exitCode}</code>}
                </td>
                <td class="lane">
                  <div>
                    {span && (
                      <span
                        class={STATUS_BADGES[status].tone}
                        style={{ left: share(span.from - start), width: share(span.to - span.from) }}
                      />
                    )}
                  </div>
                </td>
                <td class="number">{elapsedOf(step)}</td>
                {[step.readCount, step.writeCount, skipped, step.commitCount].map((value) => (
                  <td class="number">{count(value)}</td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </Table>
    </Section>
  );
}

/**
 * Puts each partition after its step. Steps that run side by side begin their partitions in any order. When a step
 * repeats, a partition belongs to its latest run so far.
 */
function orderPartitionsUnderSteps(steps: readonly StepExecution[]): StepExecution[] {
  const groups: StepExecution[][] = [];
  for (const step of steps) {
    const group =
      step.partitionOf === null ? undefined : groups.findLast(([parent]) => parent?.name === step.partitionOf);
    if (group) {
      group.push(step);
    } else {
      groups.push([step]);
    }
  }
  return groups.flat();
}
