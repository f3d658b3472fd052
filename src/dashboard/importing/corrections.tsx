import { useState } from 'preact/hooks';
import { findQuotedEmptyCells } from '../../schema/values/quoted-empty-cells.js';
import { path, randomKey } from '../api/request.js';
import type { Execution, Reject } from '../api/types.js';
import { upload } from '../api/upload.js';
import { FileDrop } from '../launch/file-drop.js';
import { links } from '../route.js';
import { FormDialog } from '../ui/dialog.js';
import { countOf } from '../ui/format.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import { useFollowUp } from './follow-up.js';

/** The rejected rows that the user has changed, over all pages. */
export interface Edits {
  readonly rows: readonly Record<string, string | null>[];
  cellsOf(reject: Reject): readonly string[];
  change(reject: Reject, index: number, text: string): void;
}

export function useEdits(): Edits {
  const [edited, setEdited] = useState<ReadonlyMap<string, { reject: Reject; cells: string[] }>>(new Map());
  const keyOf = ({ step, file, line, raw }: Reject) => JSON.stringify([step, file, line, raw]);
  const originalCellsOf = ({ row }: Reject) => row?.columns.map((_, index) => row.cells[index] ?? '') ?? [];
  const cellsOf = (reject: Reject) => edited.get(keyOf(reject))?.cells ?? originalCellsOf(reject);
  return {
    rows: [...edited.values()].map(({ reject, cells }) => toRow(reject, cells)),
    cellsOf,
    change(reject, index, text) {
      const cells = cellsOf(reject).map((cell, place) => (place === index ? text : cell));
      setEdited(new Map([...edited, [keyOf(reject), { reject, cells }]]));
    },
  };
}

/** An empty cell is sent as null, unless the file has empty text in its place. */
function toRow({ raw, row }: Reject, cells: readonly string[]): Record<string, string | null> {
  const emptyTexts = findQuotedEmptyCells(raw ?? '', row!);
  const valueAt = (index: number) => (cells[index] === '' && !emptyTexts.has(index) ? null : cells[index]!);
  return Object.fromEntries(row!.columns.map((column, index) => [column, valueAt(index)]));
}

interface InputProps {
  readonly label: string;
  readonly value: string;
  readonly isBad: boolean;
  readonly onChange: (text: string) => void;
}

/** A cell to edit. It is a text area if it has line breaks, which an input would drop. */
export function CellInput({ label, value, isBad, onChange }: InputProps) {
  const [hasLines] = useState(/[\r\n]/.test(value));
  const common = {
    value,
    'aria-label': label,
    'aria-invalid': isBad,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value),
  };
  return <td class="edit">{hasLines ? <textarea {...common} /> : <input {...common} spellcheck={false} />}</td>;
}

export function SendEdits({ id, edits: { rows } }: { id: string; edits: Edits }) {
  const { run, isBusy, error } = useAction();
  const followUp = useFollowUp(id);
  const send = () => rows.length > 0 && run(() => followUp('corrections', { rows }));
  return (
    <footer class="row end">
      <Notice tone="bad">{error}</Notice>
      <span class="muted grow">The rows that you change join this launch.</span>
      <button class="primary" aria-disabled={isBusy || rows.length === 0} onClick={send}>
        Load {countOf(rows.length, 'corrected row')}
      </button>
    </footer>
  );
}

export function UploadCorrections({ execution: { id } }: { execution: Execution }) {
  const [files, setFiles] = useState<readonly File[]>();
  const send = async () => {
    const body = new FormData();
    body.append('file', files![0]!);
    const next = await upload({ address: path`executions/${id}/corrections`, body, idempotencyKey: randomKey() });
    location.hash = links.execution(next!.id);
  };
  return (
    <>
      <button onClick={() => setFiles([])}>Upload corrections</button>
      {files && (
        <FormDialog title="Upload corrections" verb="Load" action={send} onClose={() => setFiles(undefined)}>
          <p>Send the download of the rejects, once you have corrected it. Its rows join this launch.</p>
          <FileDrop field="file" count="one" files={files} onChange={setFiles} />
        </FormDialog>
      )}
    </>
  );
}
