import { useState } from 'preact/hooks';
import { download } from '../api/download.js';
import { path, withQuery } from '../api/request.js';
import type { Execution, Input, Reject } from '../api/types.js';
import { type Refresh, usePages } from '../api/use-json.js';
import { CellInput, type Edits, SendEdits, UploadCorrections, useEdits } from '../importing/corrections.js';
import { links } from '../route.js';
import { truncate, toText } from '../ui/format.js';
import { Cell, Paged, Section, Table } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import { badCells } from './bad-cells.js';

const USUAL_ROW_BYTES = 300;

interface Props {
  readonly execution: Execution;
  readonly canCorrect: boolean;
  readonly refresh: Refresh;
}

export function Rejects({ execution, canCorrect, refresh }: Props) {
  const { id, uploads, totals, inputs = [] } = execution;
  const [isEditing, setEditing] = useState(false);
  const edits = useEdits();
  const mappingOf = ({ file }: Reject) => (inputs.find((input) => input.file === file) ?? inputs[0])?.mapping;
  const [file, setFile] = useState('');
  const address = path`executions/${id}/rejects`;
  const pages = usePages<Reject>(address, { file, limit: 10 }, refresh);
  const { run, isBusy, error } = useAction();
  const csv = {
    address: withQuery(address, { file, corrected: canCorrect ? 'false' : undefined }),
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
      {canCorrect && <UploadCorrections execution={execution} />}
      {canCorrect && pages.items?.some(({ row }) => row) && (
        <button onClick={() => setEditing(!isEditing)}>{isEditing ? 'Stop editing' : 'Correct here'}</button>
      )}
    </>
  );
  return (
    <Section title="Rejects" tools={tools}>
      <Notice tone="bad">{error}</Notice>
      <Paged pages={pages} empty="No record of this input was rejected.">
        {(rejects) =>
          groupByHeader(rejects).map((group) => (
            <RejectTable
              rejects={group}
              withFile={uploads.length !== 1}
              mapping={mappingOf(group[0]!)}
              edits={isEditing ? edits : undefined}
            />
          ))
        }
      </Paged>
      {isEditing && <SendEdits id={id} edits={edits} />}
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

interface TableProps {
  readonly rejects: readonly Reject[];
  readonly withFile: boolean;
  readonly mapping?: Input['mapping'];
  /** Makes the cells editable. */
  readonly edits?: Edits;
}

function RejectTable({ rejects, withFile, mapping, edits }: TableProps) {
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
          <tr key={toText([reject.file, reject.line, reject.raw])}>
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
              {reject.correctedBy && (
                <a class="badge good" href={links.execution(reject.correctedBy)}>
                  Corrected
                </a>
              )}
            </td>
            <Cells
              reject={reject}
              width={columns.length}
              hasSurplus={hasSurplus}
              mapping={mapping}
              edits={reject.correctedBy ? undefined : edits}
            />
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

interface CellsProps extends Pick<TableProps, 'mapping' | 'edits'> {
  readonly reject: Reject;
  readonly width: number;
  readonly hasSurplus: boolean;
}

function Cells({ reject, width, hasSurplus, mapping, edits }: CellsProps) {
  const cells = reject.row?.cells ?? [];
  if (cells.length === 0) {
    return (
      <Cell colSpan={width + Number(hasSurplus)}>
        <code>{truncate(reject.raw ?? '')}</code>
      </Cell>
    );
  }
  const bad = badCells(reject, mapping);
  const marked = (text: string | undefined) => <mark>{badCellContent(text)}</mark>;
  return (
    <>
      {Array.from({ length: width }, (_, index) => {
        const cell = cells[index];
        const isBad = cell === undefined || bad.has(index);
        if (edits) {
          return (
            <CellInput
              label={`${reject.row!.columns[index]}, line ${reject.line}`}
              value={edits.cellsOf(reject)[index]!}
              isBad={isBad}
              onChange={(text) => edits.change(reject, index, text)}
            />
          );
        }
        return <Cell>{isBad ? marked(cell) : truncate(cell)}</Cell>;
      })}
      {hasSurplus && <Cell>{cells.length > width && marked(cells.slice(width).join(reject.row?.delimiter))}</Cell>}
    </>
  );
}
