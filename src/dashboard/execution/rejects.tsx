import { useState } from 'preact/hooks';
import { download } from '../api/download.js';
import { path, withQuery } from '../api/request.js';
import type { Execution, Reject } from '../api/types.js';
import { type Refresh, usePages } from '../api/use-json.js';
import { truncate, toText } from '../ui/format.js';
import { Cell, Paged, Section, Table } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import { badCells } from './bad-cells.js';

const USUAL_ROW_BYTES = 300;

export function Rejects({ execution: { id, uploads, totals }, refresh }: { execution: Execution; refresh: Refresh }) {
  const [file, setFile] = useState('');
  const address = path`executions/${id}/rejects`;
  const pages = usePages<Reject>(address, { file, limit: 10 }, refresh);
  const { run, isBusy, error } = useAction();
  const csv = {
    address: withQuery(address, { file }),
    name: `rejects-${id}.csv`,
    size: totals.rejected * USUAL_ROW_BYTES,
    accept: 'text/csv',
  };
  const tools = (
    <>
      {uploads.length > 1 && (
        <select aria-label="Input file" value={file} onChange={({ currentTarget }) => setFile(currentTarget.value)}>
          <option value="">All files</option>
          {uploads.map(({ name }) => (
            <option value={name}>{name}</option>
          ))}
        </select>
      )}
      <button aria-disabled={isBusy} onClick={() => run(() => download(csv))}>
        {isBusy ? 'Downloading…' : 'Download as CSV'}
      </button>
    </>
  );
  return (
    <Section title="Rejects" tools={tools}>
      <Notice tone="bad">{error}</Notice>
      <Paged pages={pages} empty="No record of this input was rejected.">
        {(rejects) =>
          groupByHeader(rejects).map((group) => <RejectTable rejects={group} withFile={uploads.length !== 1} />)
        }
      </Paged>
    </Section>
  );
}

/** Groups consecutive rejects that have the same columns, so that each group can share a table. */
function groupByHeader(rejects: readonly Reject[]): Reject[][] {
  const groups: Reject[][] = [];
  for (const reject of rejects) {
    const group = groups.at(-1);
    if (group && toText(group[0]!.row?.columns) === toText(reject.row?.columns)) {
      group.push(reject);
    } else {
      groups.push([reject]);
    }
  }
  return groups;
}

function RejectTable({ rejects, withFile }: { rejects: readonly Reject[]; withFile: boolean }) {
  const columns = rejects[0]!.row?.columns ?? ['Record'];
  const hasSurplus = rejects.some(({ row }) => row && row.cells.length > columns.length);
  return (
    <Table label="Rejected records">
      <thead>
        <tr>
          <th>Line</th>
          <th>Why</th>
          {columns.map((column) => (
            <th>{truncate(column)}</th>
          ))}
          {hasSurplus && <th>Beyond the header</th>}
        </tr>
      </thead>
      <tbody>
        {rejects.map((reject) => (
          <tr>
            <td class="whole muted">
              {reject.line ?? '–'}
              {withFile && <small>{reject.file ?? reject.step}</small>}
            </td>
            <td class="why">
              {reject.errors.map(({ field, message }) => (
                <p>
                  {field !== null && <strong>{field}: </strong>}
                  {truncate(message)}
                </p>
              ))}
            </td>
            <Cells reject={reject} width={columns.length} hasSurplus={hasSurplus} />
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

function badCellContent(text: string | undefined) {
  if (text === undefined) {
    return <i>missing</i>;
  }
  if (text.trim() === '') {
    return <i>empty</i>;
  }
  return truncate(text);
}

function Cells({ reject, width, hasSurplus }: { reject: Reject; width: number; hasSurplus: boolean }) {
  const cells = reject.row?.cells ?? [];
  if (cells.length === 0) {
    return (
      <Cell colSpan={width + Number(hasSurplus)}>
        <code>{truncate(reject.raw ?? '')}</code>
      </Cell>
    );
  }
  const bad = badCells(reject);
  const marked = (text: string | undefined) => <mark>{badCellContent(text)}</mark>;
  return (
    <>
      {Array.from({ length: width }, (_, index) => {
        const cell = cells[index];
        return <Cell>{cell === undefined || bad.has(index) ? marked(cell) : truncate(cell)}</Cell>;
      })}
      {hasSurplus && <Cell>{cells.length > width && marked(cells.slice(width).join(reject.row?.delimiter))}</Cell>}
    </>
  );
}
