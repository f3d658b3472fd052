import { useState } from 'preact/hooks';
import { path, withQuery } from '../api/request.js';
import type { LogLine, Page } from '../api/types.js';
import { type Refresh, useJson } from '../api/use-json.js';
import { count, time } from '../ui/format.js';
import { Section } from '../ui/list.js';
import { Notice } from '../ui/notice.js';

/** More than a log keeps, so one page holds it all. */
const ALL_LINES = 10_000;
const LAST_LINES = 20;
const TONES: Partial<Record<LogLine['level'], string>> = { warn: 'warn', error: 'bad', fatal: 'bad' };

/** The end of the run's log, with the stack of its last error unfolded. It is absent while the log is empty. */
export function Log({ id, refresh }: { id: string; refresh: Refresh }) {
  const [showsAll, setShowsAll] = useState(false);
  const { data, error } = useJson<Page<LogLine>>(withQuery(path`executions/${id}/logs`, { limit: ALL_LINES }), refresh);
  const lines = data?.items ?? [];
  // While the run goes on, the page itself reports a lost connection.
  const problem = refresh.poll ? undefined : error;
  if (lines.length === 0 && !problem) {
    return null;
  }
  const lastWithStack = lines.findLast(({ stack }) => stack !== null);
  const shown = lines.filter((line, index) => showsAll || index >= lines.length - LAST_LINES || line === lastWithStack);
  const toggle = (showsAll || shown.length < lines.length) && (
    <button onClick={() => setShowsAll(!showsAll)}>
      {showsAll ? 'Show fewer' : `Show all ${count(lines.length)}`}
    </button>
  );
  return (
    <Section title="Log" tools={toggle}>
      <Notice tone="bad">{problem}</Notice>
      <ol class="log">
        {shown.map((line) => (
          <li>
            <small class="facts">
              <span>{time(line.at)}</span>
              {line.step !== null && <bdi>{line.step}</bdi>}
              {line.level !== 'log' && <span class={`badge ${TONES[line.level] ?? 'plain'}`}>{line.level}</span>}
            </small>
            <div>
              <p>{line.message}</p>
              {line.stack !== null && (
                <details open={line === lastWithStack}>
                  <summary>Stack</summary>
                  <pre tabIndex={0}>{line.stack}</pre>
                </details>
              )}
            </div>
          </li>
        ))}
      </ol>
    </Section>
  );
}
