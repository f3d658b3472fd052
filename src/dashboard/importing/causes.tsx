import { path, withQuery } from '../api/request.js';
import type { Execution, Page, RejectCause } from '../api/types.js';
import { useJson } from '../api/use-json.js';
import { count, truncate } from '../ui/format.js';
import { Table } from '../ui/list.js';
import { Notice } from '../ui/notice.js';

const SHOWN_CAUSES = 20;

/** The most frequent causes of an execution's rejects. The server reads them all for this, so it is loaded only once. */
export function Causes({ execution: { id, uploads } }: { execution: Execution }) {
  const address = withQuery(path`executions/${id}/rejects/summary`, { limit: SHOWN_CAUSES });
  const { data, error } = useJson<Page<RejectCause>>(address);
  if (!data) {
    return error ? <Notice tone="bad">{error}</Notice> : <p class="empty">Counting…</p>;
  }
  return (
    <Table label="Causes" isStackedOnPhones>
      <thead>
        <tr>
          <th class="number actions">Records</th>
          <th>Cause</th>
          <th class="number">First line</th>
        </tr>
      </thead>
      <tbody>
        {data.items.map(({ field, message, example, count: total, firstLine, firstFile }) => (
          <tr>
            <td class="number" data-label="Records">
              <strong>{count(total)}</strong>
            </td>
            <td class="subject">
              {field !== null && <strong>{field}: </strong>}
              {truncate(message)}
              {example !== message && <small>For example: {truncate(example)}</small>}
            </td>
            <td class="number muted" data-label="First line">
              {firstLine}
              {uploads.length > 1 && <small>{firstFile}</small>}
            </td>
          </tr>
        ))}
        {data.next && (
          <tr>
            <td colSpan={3} class="muted">
              There are more causes. The download of the rejects has them all.
            </td>
          </tr>
        )}
      </tbody>
    </Table>
  );
}
