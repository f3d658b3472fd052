import { useEffect, useState } from 'preact/hooks';
import type { Execution, Input, Job, WantedColumn } from '../api/types.js';
import { Section, Table } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { submitHandler, useAction } from '../ui/use-action.js';
import { type Choices, choicesOf, columnMapOf } from './column-choices.js';
import { useFollowUp } from './follow-up.js';
import { describeColumn } from './wanted-columns.js';

const SHOWN_VALUES = 3;

interface Props {
  readonly execution: Execution;
  readonly job: Job;
  readonly input: Input;
  /** Is told whether the choices differ from those that the execution had. */
  readonly onChange: (isChanged: boolean) => void;
}

/** Lets the user choose the sheet and each wanted column, and tries the stored file again with those. */
export function Mapping({ execution, job, input, onChange }: Props) {
  const [choices, setChoices] = useState(choicesOf(input.mapping));
  const [sheet, setSheet] = useState(input.sheet ?? '');
  const { run, isBusy, error } = useAction();
  const followUp = useFollowUp(execution.id);
  const isOtherSheet = sheet !== (input.sheet ?? '');
  const used = choicesOf(input.mapping);
  const isChanged =
    isOtherSheet || input.wanted.some(({ name }) => (choices.get(name) ?? '') !== (used.get(name) ?? ''));
  useEffect(() => onChange(isChanged), [isChanged]);
  const takes = (parameter: string) => Object.hasOwn(job.parameters.properties, parameter);
  const offersSheets = takes('sheet') && input.sheets.length > 1;
  const canMap = takes('columnMap') && input.wanted.length > 0 && input.columns.length > 0;
  if (!offersSheets && !canMap) {
    return null;
  }
  const offersColumns = canMap && !isOtherSheet;
  const suggestions = choicesOf(input.suggestedMap);
  const openSuggestions = [...suggestions].filter(([wanted, column]) => wanted && choices.get(wanted) !== column);
  const choose = (pairs: readonly (readonly [wanted: string, column: string])[]) => {
    // A column of the file can fill only one of the job's.
    const kept = [...choices].filter(([, old]) => !pairs.some(([, column]) => column === old));
    setChoices(new Map([...kept, ...pairs]));
  };
  const submit = () => {
    const cleared = takes('columnMap') ? { columnMap: '' } : {};
    const parameters = offersColumns ? { columnMap: columnMapOf(choices, input, execution) } : { sheet, ...cleared };
    return followUp(job.checkable ? 'check' : 'launch', { parameters });
  };
  const tools = (
    <>
      {offersSheets && (
        <label class="choice">
          Sheet
          <select required value={sheet} onChange={({ currentTarget }) => setSheet(currentTarget.value)}>
            {input.sheet === null && <option value="">Choose…</option>}
            {input.sheets.map((name) => (
              <option value={name}>{name}</option>
            ))}
          </select>
        </label>
      )}
      {offersColumns && suggestions.size > 0 && (
        <button type="button" aria-disabled={openSuggestions.length === 0} onClick={() => choose(openSuggestions)}>
          Use all suggestions
        </button>
      )}
    </>
  );
  return (
    <form onSubmit={submitHandler(() => run(submit))}>
      <Section title={execution.uploads.length > 1 ? `Columns of ${input.file}` : 'Columns'} tools={tools}>
        <Notice tone="bad">{error}</Notice>
        {offersColumns && (
          <Table label="Mapping" isStackedOnPhones>
            <thead>
              <tr>
                <th>The job wants</th>
                <th>In your file</th>
                <th>First values</th>
                <th>{suggestions.size > 0 && 'Suggestion'}</th>
              </tr>
            </thead>
            <tbody class="mapping">
              {input.wanted.map((wanted) => (
                <MappingRow
                  key={wanted.name}
                  {...{ wanted, input, choices, suggestions }}
                  onChoose={(column) => choose([[wanted.name, column]])}
                />
              ))}
            </tbody>
          </Table>
        )}
        <footer class="row end">
          <button class={isChanged ? 'primary' : undefined} aria-disabled={isBusy}>
            {job.checkable ? 'Check' : 'Launch'} with {offersColumns ? 'these columns' : 'this sheet'}
          </button>
        </footer>
      </Section>
    </form>
  );
}

interface RowProps {
  readonly wanted: WantedColumn;
  readonly input: Input;
  readonly choices: Choices;
  readonly suggestions: Choices;
  readonly onChoose: (column: string) => void;
}

function MappingRow({ wanted, input: { columns, sample }, choices, suggestions, onChoose }: RowProps) {
  const chosen = choices.get(wanted.name) ?? '';
  const suggested = suggestions.get(wanted.name);
  const valuesOf = (column: string) => {
    const cells = sample.map((row) => row[columns.indexOf(column)] ?? '');
    return cells.filter((cell) => cell.trim() !== '').slice(0, SHOWN_VALUES);
  };
  return (
    <tr>
      <td class="subject">
        <strong>{wanted.name}</strong>
        <small>{describeColumn(wanted)}</small>
      </td>
      <td>
        <select
          aria-label={`Column for ${wanted.name}`}
          required={wanted.required}
          value={chosen}
          onChange={({ currentTarget }) => onChoose(currentTarget.value)}
        >
          <option value="">{wanted.required ? 'Choose…' : 'None'}</option>
          {columns.map((column) => (
            <option value={column}>{column}</option>
          ))}
        </select>
      </td>
      <td>{valuesOf(chosen).join(' · ')}</td>
      <td>
        {suggested !== undefined && suggested !== chosen && (
          <div class="row">
            <button type="button" onClick={() => onChoose(suggested)}>
              Use {suggested}
            </button>
            <span class="muted">{valuesOf(suggested).join(' · ')}</span>
          </div>
        )}
      </td>
    </tr>
  );
}
