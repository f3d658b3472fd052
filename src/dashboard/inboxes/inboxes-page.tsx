import type { Inbox } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { links } from '../route.js';
import { time } from '../ui/format.js';
import { Heading } from '../ui/heading.js';
import { Paged, Table } from '../ui/list.js';
import { Status } from '../ui/status.js';

export function InboxesPage() {
  const pages = usePages<Inbox>('inboxes', {}, { poll: true });
  return (
    <>
      <Heading>Inboxes</Heading>
      <section class="card list">
        <Paged
          pages={pages}
          empty="No inbox is set up. An inbox launches a job for each file that arrives in a folder."
        >
          {(inboxes) => (
            <Table label="Inboxes">
              <thead>
                <tr>
                  {['Inbox', 'From', 'Last file', 'Last problem'].map((heading) => (
                    <th>{heading}</th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {inboxes.map((inbox) => (
                  <Row key={inbox.name} inbox={inbox} />
                ))}
              </tbody>
            </Table>
          )}
        </Paged>
      </section>
    </>
  );
}

function Row({ inbox }: { inbox: Inbox }) {
  const { name, job, from, lastPolledAt, waiting, failing, lastProblem, lastProblemAt } = inbox;
  return (
    <tr>
      <td class="subject">
        <strong>{name}</strong>
        <small>{job}</small>
      </td>
      <td class="subject">
        <code>{from}</code>
        <small>
          {lastPolledAt ? `Checked ${time(lastPolledAt)}` : 'Not checked yet'}
          {waiting > 0 && `, ${waiting} waiting`}
        </small>
      </td>
      <td class="subject">
        <LastFile inbox={inbox} />
      </td>
      <td class="subject">
        <span class={failing ? 'bad' : 'muted'}>{lastProblem ?? 'None'}</span>
        {lastProblemAt && <small>{failing ? 'Still trying' : `Passed. Last seen ${time(lastProblemAt)}`}</small>}
      </td>
    </tr>
  );
}

function LastFile({ inbox: { lastFile, lastFileAt, lastExecutionId, lastStatus } }: { inbox: Inbox }) {
  if (!lastFileAt || !lastExecutionId) {
    return <span class="muted">None yet</span>;
  }
  return (
    <>
      {lastStatus ? <a href={links.execution(lastExecutionId)}>{lastFile}</a> : lastFile}{' '}
      {lastStatus && <Status status={lastStatus} />}
      <small>{time(lastFileAt)}</small>
    </>
  );
}
