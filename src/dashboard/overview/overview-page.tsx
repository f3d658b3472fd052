import type { Query } from '../api/request.js';
import type { Execution } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { ExecutionTable } from '../history/execution-table.js';
import { links } from '../route.js';
import { useSession } from '../session.js';
import { Heading } from '../ui/heading.js';
import { Paged, Section } from '../ui/list.js';
import { NextSchedules } from './next-schedules.js';

const SHOWN_EXECUTIONS = 10;

export function OverviewPage() {
  const { caller } = useSession();
  return (
    <div class="overview stack">
      <header class="row">
        <div class="grow">
          <Heading>Overview</Heading>
        </div>
        <a class="button" href={links.jobs}>
          Launch a job
        </a>
      </header>
      <Executions
        title="Open failures"
        filter={{ status: 'FAILED', restarted: 'false' }}
        empty="No failure is open. One stays here until it is restarted or abandoned."
      />
      <Executions title="Running" filter={{ status: 'STARTED,STOPPING' }} empty="Nothing is running." />
      <Executions title="Waiting" filter={{ status: 'STARTING' }} empty="Nothing is waiting for a worker." />
      {caller.role === 'admin' && <NextSchedules />}
    </div>
  );
}

function Executions({ title, filter, empty }: { title: string; filter: Query; empty: string }) {
  const { caller } = useSession();
  const { items, error, next } = usePages<Execution>(
    'executions',
    { ...filter, limit: SHOWN_EXECUTIONS },
    { poll: true },
  );
  return (
    <Section title={title} tools={next && <a href={links.history(filter)}>Show all</a>}>
      <Paged pages={{ items, error, number: 1 }} empty={empty}>
        {(executions) => (
          <ExecutionTable executions={executions} withCaller={caller.role === 'admin' && caller.name !== null} />
        )}
      </Paged>
    </Section>
  );
}
