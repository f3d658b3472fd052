import { useEffect, useState } from 'preact/hooks';
import { path } from '../api/request.js';
import type { NotificationDelivery, Page } from '../api/types.js';
import { useJson } from '../api/use-json.js';
import { count, time } from '../ui/format.js';
import { Section, Table } from '../ui/list.js';

const BADGES: Record<NotificationDelivery['status'], { label: string; tone: string }> = {
  PENDING: { label: 'Not delivered yet', tone: 'warn' },
  DELIVERED: { label: 'Delivered', tone: 'good' },
  FAILED: { label: 'Given up', tone: 'bad' },
};

/** Who has been told that the execution ended. It is absent if nobody is to be told. */
export function Notifications({ id }: { id: string }) {
  const [poll, setPoll] = useState(false);
  const deliveries =
    useJson<Page<NotificationDelivery>>(path`executions/${id}/notifications`, { poll }).data?.items ?? [];
  const isPending = deliveries.some(({ status }) => status === 'PENDING');
  useEffect(() => setPoll(isPending), [isPending]);
  if (deliveries.length === 0) {
    return null;
  }
  return (
    <Section title="Notifications">
      <Table label="Deliveries" isStackedOnPhones>
        <thead>
          <tr>
            <th>Endpoint</th>
            <th>Delivery</th>
            <th class="number">Attempts</th>
            <th>When</th>
          </tr>
        </thead>
        <tbody>
          {deliveries.map(({ id, endpoint, status, attempts, nextAttemptAt, deliveredAt, lastProblem }) => (
            <tr key={id}>
              <td class="subject">
                <strong>{endpoint}</strong>
                {status !== 'DELIVERED' && <small class="bad">{lastProblem}</small>}
              </td>
              <td class="whole">
                <span class={`badge ${BADGES[status].tone}`}>{BADGES[status].label}</span>
              </td>
              <td class="number" data-label="Attempts">
                {count(attempts)}
              </td>
              <td class="whole muted">
                {deliveredAt && time(deliveredAt)}
                {nextAttemptAt && `Next attempt ${time(nextAttemptAt)}`}
              </td>
            </tr>
          ))}
        </tbody>
      </Table>
    </Section>
  );
}
