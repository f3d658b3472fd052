import { useState } from 'preact/hooks';
import { path, request } from '../api/request.js';
import type { Schedule } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { useSession } from '../session.js';
import { FormDialog } from '../ui/dialog.js';
import { time } from '../ui/format.js';
import { Heading } from '../ui/heading.js';
import { Paged, Table } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import { LastLaunch } from './last-launch.js';
import { mayBeScheduled, ScheduleForm } from './schedule-form.js';

type OpenDialog = { kind: 'edit'; schedule?: Schedule } | { kind: 'delete'; schedule: Schedule };

const addressOf = ({ name }: Schedule) => path`schedules/${name}`;

export function SchedulesPage() {
  const [version, setVersion] = useState(0);
  const [dialog, setDialog] = useState<OpenDialog>();
  const pages = usePages<Schedule>('schedules', { limit: 50 }, { poll: true, version });
  const { run, error } = useAction();
  const canAdd = useSession().jobs.some(mayBeScheduled);
  const refresh = () => {
    setDialog(undefined);
    setVersion((old) => old + 1);
  };
  const toggle = (schedule: Schedule) =>
    run(() =>
      request(addressOf(schedule), { method: 'PUT', body: { ...schedule, enabled: !schedule.enabled } }).then(refresh),
    );
  const empty = canAdd ? 'No job is scheduled.' : 'No job here can be scheduled: a schedule cannot bring a file.';
  return (
    <>
      <header class="row">
        <div class="grow">
          <Heading>Schedules</Heading>
        </div>
        {canAdd && (
          <button class="primary" onClick={() => setDialog({ kind: 'edit' })}>
            New schedule
          </button>
        )}
      </header>
      <Notice tone="bad">{error}</Notice>
      <section class="card list">
        <Paged pages={pages} empty={empty}>
          {(schedules) => (
            <Table label="Schedules" isStackedOnPhones>
              <thead>
                <tr>
                  {['Schedule', 'When', 'Next', 'Last', 'Actions'].map((heading) => (
                    <th>{heading}</th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {schedules.map((schedule) => (
                  <Row key={schedule.name} schedule={schedule} onToggle={() => toggle(schedule)} open={setDialog} />
                ))}
              </tbody>
            </Table>
          )}
        </Paged>
      </section>
      {dialog?.kind === 'edit' && <ScheduleForm schedule={dialog.schedule} onClose={refresh} />}
      {dialog?.kind === 'delete' && (
        <FormDialog
          title={`Delete ${dialog.schedule.name}?`}
          verb="Delete"
          isDestructive
          action={() => request(addressOf(dialog.schedule), { method: 'DELETE' })}
          onClose={refresh}
        >
          <p>It launches nothing more. Its executions stay.</p>
        </FormDialog>
      )}
    </>
  );
}

function Row({
  schedule,
  onToggle,
  open,
}: {
  schedule: Schedule;
  onToggle: () => void;
  open: (dialog: OpenDialog) => void;
}) {
  const { name, job, cron, timeZone, enabled, source, nextRunAt } = schedule;
  const button = (verb: string, onClick: () => void) => (
    <button aria-label={`${verb} ${name}`} onClick={onClick}>
      {verb}
    </button>
  );
  return (
    <tr>
      <td class="subject">
        <strong>{name}</strong>
        <small>{job}</small>
      </td>
      <td class="whole">
        <code>{cron}</code>
        <small>{timeZone}</small>
      </td>
      <td class="whole" data-label="Next">
        {enabled ? nextRunAt && time(nextRunAt) : <span class="badge warn">Paused</span>}
      </td>
      <LastLaunch schedule={schedule} />
      <td class="whole actions">
        {button(enabled ? 'Pause' : 'Resume', onToggle)}
        {source === 'code' ? (
          <span class="muted">Declared in code</span>
        ) : (
          <>
            {button('Edit', () => open({ kind: 'edit', schedule }))}
            {button('Delete', () => open({ kind: 'delete', schedule }))}
          </>
        )}
      </td>
    </tr>
  );
}
