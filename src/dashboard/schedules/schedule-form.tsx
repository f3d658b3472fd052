import { useState } from 'preact/hooks';
import { ApiError, path, request } from '../api/request.js';
import type { Job, Parameters, Schedule } from '../api/types.js';
import { ParameterFields, parametersOf } from '../launch/parameter-fields.js';
import { useSession } from '../session.js';
import { FormDialog } from '../ui/dialog.js';

const OVERLAP: Record<Schedule['overlap'], string> = {
  skip: 'Skip this run',
  wait: 'Run when it has ended',
  allow: 'Run side by side',
};
const MISSED: Record<Schedule['missed'], string> = { once: 'Run once to catch up', skip: 'Skip them' };

export const mayBeScheduled = ({ files, unavailable }: Job) =>
  !unavailable && Object.values(files).every((count) => count === 'optional');

/** Edits a schedule, or without one makes a new one. */
export function ScheduleForm({ schedule, onClose }: { schedule?: Schedule; onClose: () => void }) {
  const jobs = useSession().jobs.filter((job) => mayBeScheduled(job) || job.name === schedule?.job);
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const [draft, setDraft] = useState({
    name: '',
    job: jobs[0]?.name ?? '',
    cron: '',
    timeZone,
    overlap: 'skip',
    missed: 'once',
    ...schedule,
  });
  const job = jobs.find(({ name }) => name === draft.job);
  const values = draft.job === schedule?.job ? (schedule.parameters as Parameters) : undefined;
  const inputPropsFor = (field: 'name' | 'job' | 'cron' | 'timeZone' | 'overlap' | 'missed') => ({
    id: `schedule-${field}`,
    required: true,
    value: draft[field],
    onInput: ({ currentTarget: { value } }: { currentTarget: { value: string } }) =>
      setDraft((old) => ({ ...old, [field]: value })),
  });
  const choice = (field: 'job' | 'overlap' | 'missed', label: string, options: [string, string][]) => (
    <div class="field">
      <label for={`schedule-${field}`}>{label}</label>
      <select {...inputPropsFor(field)}>
        {options.map(([value, text]) => (
          <option value={value}>{text}</option>
        ))}
      </select>
    </div>
  );
  const save = async (form: HTMLFormElement) => {
    const address = path`schedules/${draft.name}`;
    const body = { ...draft, parameters: parametersOf(form, values) };
    if (!schedule && (await exists(address))) {
      throw new Error(`There is already a schedule named ${draft.name}.`);
    }
    await request(address, { method: 'PUT', body });
  };
  return (
    <FormDialog title={schedule ? `Edit ${schedule.name}` : 'New schedule'} verb="Save" action={save} onClose={onClose}>
      <div class="fields">
        <div class="field">
          <label for="schedule-name">Name</label>
          <input {...inputPropsFor('name')} disabled={Boolean(schedule)} autocapitalize="off" />
        </div>
        {choice(
          'job',
          'Job',
          jobs.map(({ name }) => [name, name]),
        )}
        <div class="field">
          <label for="schedule-cron">Cron pattern</label>
          <input {...inputPropsFor('cron')} aria-describedby="cron-hint" />
          <small id="cron-hint">
            Minute, hour, day, month, weekday: <code class="whole">30 2 * * *</code> is 02:30 every day.
          </small>
        </div>
        <div class="field">
          <label for="schedule-timeZone">Time zone</label>
          <input {...inputPropsFor('timeZone')} list="time-zones" />
          <datalist id="time-zones">
            {Intl.supportedValuesOf('timeZone').map((zone) => (
              <option value={zone} />
            ))}
          </datalist>
        </div>
        {choice('overlap', 'If the last run is still going', Object.entries(OVERLAP))}
        {choice('missed', 'If runs were missed', Object.entries(MISSED))}
      </div>
      {job && <ParameterFields key={job.name} schema={job.parameters} values={values} />}
    </FormDialog>
  );
}

/** Whether a schedule exists. This is checked before a new one is saved, because PUT would silently replace it. */
async function exists(address: string): Promise<boolean> {
  try {
    return (await request(address)).ok;
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) {
      return false;
    }
    throw error;
  }
}
