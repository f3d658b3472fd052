import type { ComponentChildren } from 'preact';
import type { Execution } from '../api/types.js';
import { links } from '../route.js';
import { bytes, toText, time } from '../ui/format.js';
import { Section } from '../ui/list.js';
import { Status } from '../ui/status.js';

/** @param attempts The launch and its restarts, newest first. */
export function Details({ execution, attempts }: { execution: Execution; attempts: readonly Execution[] }) {
  const { id, exitCode, parameters, uploads, startedAt, endedAt } = execution;
  const attempt = (each: Execution) => (
    <p>
      <Status status={each.status} />{' '}
      {each.id === id ? 'This one' : <a href={links.execution(each.id)}>{time(each.createdAt)}</a>}
    </p>
  );
  const entries: [string, ComponentChildren][] = [
    ['Execution', <code>{id}</code>],
    ['Exit code', endedAt && <code>{exitCode}</code>],
    ['Started', startedAt && time(startedAt)],
    ['Ended', endedAt && time(endedAt)],
    [
      'Input',
      uploads.map(({ name, size }) => (
        <p>
          <bdi>{name}</bdi> <span class="muted">{bytes(size)}</span>
        </p>
      )),
    ],
    [
      'Parameters',
      Object.entries(parameters).map(([name, value]) => (
        <p>
          {name} <code>{toText(value)}</code>
        </p>
      )),
    ],
    ['Attempts', attempts.length > 1 && attempts.map(attempt)],
  ];
  return (
    <Section title="Details">
      <dl class="details">
        {entries
          .filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value))
          .map(([label, value]) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ))}
      </dl>
    </Section>
  );
}
