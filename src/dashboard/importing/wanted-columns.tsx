import { download } from '../api/download.js';
import { path, withQuery } from '../api/request.js';
import type { Job, WantedColumn } from '../api/types.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';

/** The columns that a job wants in its file, and the templates that have them. */
export function WantedColumns({ job: { name, columns, parameters } }: { job: Job }) {
  const { run, error } = useAction();
  if (!columns) {
    return null;
  }
  const readsOnlyCsv = 'delimiter' in parameters.properties && !('sheet' in parameters.properties);
  const templateButton = (format: string, label: string) => {
    const address = withQuery(path`jobs/${name}/template`, { format });
    return (
      <button type="button" onClick={() => run(() => download({ address, name: `${name}.${format}`, size: 0 }))}>
        {label}
      </button>
    );
  };
  return (
    <section class="field" aria-label="Wanted columns">
      <div class="row">
        <strong class="grow">Wanted columns</strong>
        {templateButton('csv', 'CSV template')}
        {!readsOnlyCsv && templateButton('xlsx', 'Excel template')}
      </div>
      <ul class="row chips">
        {columns.map((column) => (
          <li key={column.name}>
            {column.name} <small>{describeColumn(column)}</small>
          </li>
        ))}
      </ul>
      <Notice tone="bad">{error}</Notice>
    </section>
  );
}

export function describeColumn({ type, required }: WantedColumn): string {
  const typeName = type === 'string' || type === 'other' ? 'text' : type;
  return required ? typeName : `${typeName}, optional`;
}
