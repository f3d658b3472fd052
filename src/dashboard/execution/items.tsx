import { path } from '../api/request.js';
import { type Refresh, usePages } from '../api/use-json.js';
import { truncate, toText } from '../ui/format.js';
import { Cell, Paged, Section, Table } from '../ui/list.js';

export function Items({ id, isCheck, refresh }: { id: string; isCheck?: boolean; refresh: Refresh }) {
  const pages = usePages<unknown>(path`executions/${id}/items`, { limit: 10 }, refresh);
  return (
    <Section title={isCheck ? 'The first items, as they would be stored' : 'Items'}>
      <Paged pages={pages} empty={isCheck ? 'There are none.' : 'Nothing has been written.'}>
        {(items) => <ItemTable rows={items.map(cellsOf)} />}
      </Paged>
    </Section>
  );
}

/** An item may be any JSON value. */
function cellsOf(item: unknown): Map<string, unknown> {
  return new Map(Object.entries(typeof item === 'object' && item !== null ? item : { value: item }));
}

function ItemTable({ rows }: { rows: readonly Map<string, unknown>[] }) {
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  return (
    <Table label="Written items">
      <thead>
        <tr>
          {columns.map((column) => (
            <th>{truncate(column)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr>
            {columns.map((column) => (
              <Cell>{truncate(toText(row.get(column)))}</Cell>
            ))}
          </tr>
        ))}
      </tbody>
    </Table>
  );
}
