import { hasEnded } from '../../core/status.js';
import type { Execution } from '../api/types.js';
import { elapsedOf } from '../execution/elapsed.js';
import { links } from '../route.js';
import { count, percent, time } from '../ui/format.js';
import { Table } from '../ui/list.js';
import { Status } from '../ui/status.js';

export function ExecutionTable({ executions, withCaller }: { executions: readonly Execution[]; withCaller?: boolean }) {
  return (
    <Table label="Executions">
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
      <tbody>
        {executions.map((execution) => {
          const { id, jobName, uploads, status, progress, totals, launchedBy, createdAt } = execution;
          return (
            <tr key={id}>
              <td class="subject">
                <a href={links.execution(id)}>{jobName}</a>
                <small>
                  {uploads[0]?.name}
                  {uploads.length > 1 && ` and ${uploads.length - 1} more`}
                </small>
              </td>
              <td class="whole">
                <Status status={status} /> {!hasEnded(status) && progress !== null && percent(progress)}
              </td>
              <td class="number">{count(totals.written)}</td>
              <td class={totals.rejected > 0 ? 'number bad' : 'number muted'}>{count(totals.rejected)}</td>
              {withCaller && <td class="whole">{launchedBy}</td>}
              <td class="whole muted">{time(createdAt)}</td>
              <td class="number muted">{elapsedOf(execution)}</td>
            </tr>
          );
        })}
      </tbody>
    </Table>
  );
}
