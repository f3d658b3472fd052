import { ExecutionPage } from './execution/execution-page.js';
import { HistoryPage } from './history/history-page.js';
import { InboxesPage } from './inboxes/inboxes-page.js';
import { LaunchPage } from './launch/launch-page.js';
import { OverviewPage } from './overview/overview-page.js';
import { links, useRoute } from './route.js';
import { SchedulesPage } from './schedules/schedules-page.js';
import { useSession } from './session.js';

export function Brand() {
  return (
    <span class="brand">
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <path d="M1 1h8v8H1zM11 1h8v8h-8zM1 11h8v8H1z" />
        <path d="M11 11h8v8h-8z" opacity=".35" />
      </svg>
      Chunkwise
    </span>
  );
}

export function Shell({ onSignOut }: { onSignOut?: () => void }) {
  const { caller } = useSession();
  const route = useRoute();
  const tab = (section: string, href: string, label: string) => (
    <a href={href} aria-current={route.section === section ? 'page' : undefined}>
      {label}
    </a>
  );
  return (
    <>
      <header class="top">
        <Brand />
        <nav aria-label="Pages">
          {tab('overview', '#/', 'Overview')}
          {tab('jobs', links.jobs, 'Jobs')}
          {tab('executions', links.history(), 'History')}
          {caller.role === 'admin' && tab('schedules', links.schedules, 'Schedules')}
          {caller.role === 'admin' && tab('inboxes', links.inboxes, 'Inboxes')}
        </nav>
        {caller.name !== null && (
          <span class="who">
            <span>
              {caller.name} <span class="muted">({caller.role})</span>
            </span>
            {onSignOut && <button onClick={onSignOut}>Sign out</button>}
          </span>
        )}
      </header>
      <main class="page stack">{pageOf(route)}</main>
    </>
  );
}

function pageOf({ section, name, query }: ReturnType<typeof useRoute>) {
  if (section === 'inboxes') {
    return <InboxesPage />;
  }
  if (section === 'schedules') {
    return <SchedulesPage />;
  }
  if (section === 'jobs') {
    return <LaunchPage name={name} />;
  }
  if (section !== 'executions') {
    return <OverviewPage />;
  }
  return name ? <ExecutionPage key={name} id={name} /> : <HistoryPage query={query} />;
}
