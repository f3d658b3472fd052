import type { Schedule } from '../api/types.js';
import { usePages } from '../api/use-json.js';
import { links } from '../route.js';
import { LastLaunch } from '../schedules/last-launch.js';
import { time } from '../ui/format.js';
import { Paged, Section, Table } from '../ui/list.js';

const SHOWN_SCHEDULES = 10;
/** The route lists by name, so all are loaded and sorted here. This is its largest page. */
const ALL = 10_000;

export function NextSchedules() {
  const { items, error } = usePages<Schedule>('schedules', { limit: ALL }, { poll: true });
  const soonest = items
    ?.filter(({ nextRunAt }) => nextRunAt !== null)
    .sort((a, b) => a.nextRunAt!.localeCompare(b.nextRunAt!))
    .slice(0, SHOWN_SCHEDULES);
  return (
    <Section title="Next schedules" tools={<a href={links.schedules}>Show all</a>}>
      <Paged pages={{ items: soonest, error, number: 1 }} empty="Nothing is scheduled.">
        {(schedules) => (
          <Table label="Schedules, soonest first" isStackedOnPhones>
            <thead>
              <tr>
                <th>Schedule</th>
                <th>Next</th>
                <th>Last</th>
              </tr>
            </thead>
            <tbody>
              {schedules.map((schedule) => (
                <tr key={schedule.name}>
                  <td class="subject">
                    <strong>{schedule.name}</strong>
                    <small>{schedule.job}</small>
                  </td>
                  <td class="whole" data-label="Next">
                    {time(schedule.nextRunAt!)}
                  </td>
                  <LastLaunch schedule={schedule} />
                </tr>
              ))}
            </tbody>
          </Table>
        )}
      </Paged>
    </Section>
  );
}
