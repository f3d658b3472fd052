import type { Execution, Job } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { ExecutionTable } from '../history/execution-table.js';
import { RunPlot } from '../history/run-plot.js';
import { links } from '../route.js';
import { whyCannotLaunch, useSession } from '../session.js';
import { Heading } from '../ui/heading.js';
import { Paged, Section } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { LaunchForm } from './launch-form.js';

export function LaunchPage({ name }: { name: string }) {
  const { jobs, caller } = useSession();
  const job = name
    ? jobs.find((each) => each.name === name)
    : (jobs.find((each) => !whyCannotLaunch(each, caller)) ?? jobs[0]);
  const obstacle = job && whyCannotLaunch(job, caller);
  return (
    <div class="launch">
      <JobList current={job} />
      <div class="stack" key={job?.name}>
        <section class="card stack">
          <div>
            <Heading>{job?.name ?? (name ? 'No such job' : 'No jobs yet')}</Heading>
            <p class="muted">{job ? job.description : name || 'Providers marked @BatchJob() appear here.'}</p>
          </div>
          <Notice tone="warn">{obstacle}</Notice>
          {job && !obstacle && <LaunchForm job={job} />}
        </section>
        {job && <Recent job={job} />}
      </div>
    </div>
  );
}

/** Links on a wide screen, and a drop-down list on a narrow one. */
function JobList({ current }: { current?: Job }) {
  const { jobs, caller } = useSession();
  return (
    <nav class="jobs" aria-label="Jobs">
      <select
        aria-label="Job"
        value={current?.name ?? ''}
        onChange={({ currentTarget }) => {
          location.hash = links.job(currentTarget.value);
        }}
      >
        {jobs.map(({ name }) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      {jobs.map((job) => (
        <a key={job.name} href={links.job(job.name)} aria-current={job === current ? 'page' : undefined}>
          <strong>{job.name}</strong>
          <small>{whyCannotLaunch(job, caller) ? 'Not available' : job.description}</small>
        </a>
      ))}
    </nav>
  );
}

function Recent({ job }: { job: Job }) {
  const { items, error } = usePages<Execution>('executions', { job: job.name, limit: 5 }, { poll: true });
  const statuses = items?.map(({ id, status }) => id + status).join();
  return (
    <>
      {items && <RunPlot job={job.name} version={statuses} />}
      <Section title="Recent executions" tools={<a href={links.history({ job: job.name })}>Show all</a>}>
        <Paged pages={{ items, error, number: 1 }} empty="Nothing has been launched yet.">
          {(executions) => <ExecutionTable executions={executions} />}
        </Paged>
      </Section>
    </>
  );
}
