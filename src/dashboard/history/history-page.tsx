import type { Execution } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { links, replaceRoute } from '../route.js';
import { useSession } from '../session.js';
import { Heading } from '../ui/heading.js';
import { Paged } from '../ui/list.js';
import { STATUS_BADGES } from '../ui/status.js';
import { ExecutionTable } from './execution-table.js';

const FILTERS = ['job', 'status', 'launchedBy'] as const;

/** The filters are in the address, so a view can be bookmarked. */
export function HistoryPage({ query }: { query: URLSearchParams }) {
  const { jobs, caller } = useSession();
  const filter = Object.fromEntries(FILTERS.map((name) => [name, query.get(name) ?? '']));
  const pages = usePages<Execution>('executions', { ...filter, limit: 25 }, { poll: true });
  const seesOthers = caller.role === 'admin' && caller.name !== null;
  const inputPropsFor = (name: (typeof FILTERS)[number]) => ({
    id: name,
    value: filter[name],
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      replaceRoute(links.history({ ...filter, [name]: currentTarget.value })),
  });
  const empty = Object.values(filter).some(Boolean) ? (
    <>
      No execution fits these filters. <a href={links.history()}>Show all</a>
    </>
  ) : (
    <>
      Nothing has been launched yet. <a href="#/">Pick a job</a>
    </>
  );
  return (
    <>
      <Heading>History</Heading>
      <section class="card list">
        <header class="fields">
          <div class="field">
            <label for="job">Job</label>
            <select {...inputPropsFor('job')}>
              <option value="">All</option>
              {jobs.map(({ name }) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </div>
          <div class="field">
            <label for="status">Status</label>
            <select {...inputPropsFor('status')}>
              <option value="">All</option>
              {Object.entries(STATUS_BADGES).map(([status, { label }]) => (
                <option key={status} value={status}>
                  {label}
                </option>
              ))}
            </select>
          </div>
          {seesOthers && (
            <div class="field">
              <label for="launchedBy">Launched by</label>
              <input {...inputPropsFor('launchedBy')} placeholder="Anyone" />
            </div>
          )}
        </header>
        <Paged pages={pages} empty={empty}>
          {(executions) => <ExecutionTable executions={executions} withCaller={seesOthers} />}
        </Paged>
      </section>
    </>
  );
}
