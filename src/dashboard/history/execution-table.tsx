import { hasEnded } from '../../core/status.js';
import type { Execution } from '../api/types.js';
import { elapsedOf } from '../execution/elapsed.js';
import { links } from '../route.js';
import { count, percent, time } from '../ui/format.js';
import { Table } from '../ui/list.js';
import { ExecutionStatus } from '../ui/status.js';

export function ExecutionTable({ executions, withCaller }: { executions: readonly Execution[]; withCaller?: boolean }) {
  return (
    <Table label="Executions" isStackedOnPhones>
      <thead>
        <tr>
          <th>Execution</th>
          <th>Status</th>
          <th class="number">Written</th>
          <th class="number">Rejected</th>
          {withCaller && <th>By</th>}
          <th>Launched</th>
          <th class="number">Took</th>
        </tr>
      </thead>
      <tbody class="executions">
        {executions.map((execution) => {
          const { id, jobName, uploads, status, progress, launchedBy, createdAt, exitDescription, restartedAs } =
            execution;
          const totals = execution.ownTotals ?? execution.totals;
          const isOpenFailure = status === 'FAILED' && !restartedAs;
          return (
            <tr key={id}>
              <td class="subject">
                <a href={links.execution(id)}>{jobName}</a>
                {execution.corrects && ' (correction)'}
                {execution.undoes && ' (undo)'}
                <small>
                  {uploads[0]?.name}
                  {uploads.length > 1 && ` and ${uploads.length - 1} more`}
                </small>
                {exitDescription && <small class={isOpenFailure ? 'reason bad' : 'reason'}>{exitDescription}</small>}
              </td>
              <td class="whole">
                <ExecutionStatus execution={execution} /> {!hasEnded(status) && progress !== null && percent(progress)}
                {restartedAs && <a href={links.execution(restartedAs)}>Restarted</a>}
              </td>
              <td class="number" data-label="Written">
                {count(totals.written)}
              </td>
              <td class={totals.rejected > 0 ? 'number bad' : 'number muted'} data-label="Rejected">
                {count(totals.rejected)}
              </td>
              {withCaller && (
                <td class="whole" data-label="By">
                  {launchedBy}
                </td>
              )}
              <td class="whole muted">{time(createdAt)}</td>
              <td class="number muted" data-label="Took">
                {elapsedOf(execution) || null}
              </td>
            </tr>
          );
        })}
      </tbody>
    </Table>
  );
}
