import type { Execution } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { links, replaceRoute } from '../route.js';
import { useSession } from '../session.js';
import { Heading } from '../ui/heading.js';
import { Paged } from '../ui/list.js';
import { STATUS_BADGES } from '../ui/status.js';
import { ExecutionTable } from './execution-table.js';
import { DayField, startOfDay, TextSearch } from './search-fields.js';

const FILTERS = ['job', 'status', 'restarted', 'launchedBy', 'q', 'from', 'to'] as const;
/** The choice of status that stands for failures that no restart has taken over from. */
const OPEN_FAILURES = 'open';
/** The overview links to this choice. */
const AT_WORK = 'STARTED,STOPPING';

type Filter = Record<(typeof FILTERS)[number], string>;

/** The filters are in the address, so a view can be bookmarked. */
export function HistoryPage({ query }: { query: URLSearchParams }) {
  const { jobs, caller } = useSession();
  const filter = Object.fromEntries(FILTERS.map((name) => [name, query.get(name) ?? ''])) as Filter;
  const { from, to, ...routeFilter } = filter;
  const times = { since: startOfDay(from), until: startOfDay(to, 1) };
  // A search may read the whole history, so it is not repeated by itself.
  const pages = usePages<Execution>('executions', { ...routeFilter, ...times, limit: 25 }, { poll: !filter.q });
  const change = (changes: Partial<Filter>) => replaceRoute(links.history({ ...filter, ...changes }));
  const chooseStatus = (choice: string) =>
    change(choice === OPEN_FAILURES ? { status: 'FAILED', restarted: 'false' } : { status: choice, restarted: '' });
  const seesOthers = caller.role === 'admin' && caller.name !== null;
  const inputPropsFor = (name: keyof Filter) => ({
    id: name,
    value: filter[name],
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => change({ [name]: currentTarget.value }),
  });
  const empty = Object.values(filter).some(Boolean) ? (
    <>
      No execution fits these filters. <a href={links.history()}>Show all</a>
    </>
  ) : (
    <>
      Nothing has been launched yet. <a href={links.jobs}>Pick a job</a>
    </>
  );
  return (
    <>
      <Heading>History</Heading>
      <section class="card list">
        <header class="fields filters">
          <TextSearch value={filter.q} onChange={(q) => change({ q })} />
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
            <select
              id="status"
              value={filter.status === 'FAILED' && filter.restarted === 'false' ? OPEN_FAILURES : filter.status}
              onInput={({ currentTarget }) => chooseStatus(currentTarget.value)}
            >
              <option value="">All</option>
              <option value={OPEN_FAILURES}>Open failures</option>
              {filter.status === AT_WORK && <option value={AT_WORK}>Running or stopping</option>}
              {Object.entries(STATUS_BADGES).map(([status, { label }]) => (
                <option key={status} value={status}>
                  {label}
                </option>
              ))}
            </select>
          </div>
          <DayField id="from" label="From" value={from} onChange={(day) => change({ from: day })} />
          <DayField id="to" label="To" value={to} onChange={(day) => change({ to: day })} />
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
