import { useId } from 'preact/hooks';
import type { Parameters, ParameterSchema, ParametersSchema } from '../api/types.js';
import type { Offers } from '../importing/table-lists.js';
import { toText } from '../ui/format.js';

/** Keeps parameters apart from a form's other fields, and from the form's own properties such as `elements`. */
const PREFIX = 'parameter:';
/** More optional parameters than these are folded away. */
const MAX_UNFOLDED_OPTIONS = 4;

interface Props {
  readonly schema: ParametersSchema;
  readonly values?: Parameters;
  /** Shown, but not to be changed. */
  readonly fixed?: readonly string[];
  readonly offers?: Offers;
}

export function ParameterFields({ schema: { properties, required }, values = {}, fixed = [], offers = {} }: Props) {
  const names = Object.keys(properties);
  const optional = names.filter((name) => !required.includes(name));
  const folded = optional.length <= MAX_UNFOLDED_OPTIONS ? [] : optional.filter((name) => values[name] === undefined);
  const fields = (list: string[]) => (
    <div class="fields">
      {list.map((name) => (
        <Field
          key={name}
          name={name}
          schema={properties[name]!}
          value={textOf(values[name])}
          isRequired={required.includes(name)}
          isFixed={fixed.includes(name)}
          offered={Object.hasOwn(offers, name) ? offers[name] : undefined}
        />
      ))}
    </div>
  );
  const open = [...required, ...optional.filter((name) => !folded.includes(name))];
  return (
    <>
      {open.length > 0 && fields(open)}
      {folded.length > 0 && (
        // The browser cannot point at a wrong value that is folded away.
        <details
          onInvalidCapture={({ currentTarget }) => {
            currentTarget.open = true;
          }}
        >
          <summary>
            Options <span class="muted">{folded.join(', ')}</span>
          </summary>
          {fields(folded)}
        </details>
      )}
    </>
  );
}

/** What the form's fields hold, as text for the server to convert. Those left as in `before` keep their value and type. */
export function parametersOf(form: HTMLFormElement, before: Parameters = {}): Parameters {
  const entries = [...new FormData(form)].flatMap(([field, text]) => {
    const name = field.slice(PREFIX.length);
    if (!field.startsWith(PREFIX) || text === '') {
      return [];
    }
    return [[name, text === textOf(before[name]) ? before[name] : text] as const];
  });
  return Object.fromEntries(entries);
}

function textOf(value: unknown): string {
  return Array.isArray(value) ? value.map(toText).join(', ') : toText(value);
}

interface FieldProps {
  readonly name: string;
  readonly schema: ParameterSchema;
  readonly value: string;
  readonly isRequired: boolean;
  readonly isFixed: boolean;
  /** Values to pick from. Another may still be typed. */
  readonly offered?: readonly string[];
}

function Field({ name, schema, value, isRequired, isFixed, offered = [] }: FieldProps) {
  const id = useId();
  const common = { id, name: PREFIX + name, required: isRequired, disabled: isFixed, 'aria-describedby': `${id}-hint` };
  const choices = schema.type === 'boolean' ? ['true', 'false'] : schema.enum?.map(toText);
  const fallback = textOf(schema.default);
  const isNumber = schema.type === 'integer' || schema.type === 'number';
  const renderControl = () => {
    if (choices) {
      return (
        <select {...common}>
          <option value="">{emptyChoiceLabel(isRequired, fallback)}</option>
          {choices.map((choice) => (
            <option key={choice} value={choice} ref={choice === value ? selectByDefault : undefined}>
              {choice}
            </option>
          ))}
        </select>
      );
    }
    if (isNumber) {
      return (
        <input
          {...common}
          type="number"
          step={schema.type === 'integer' ? 1 : 'any'}
          min={schema.minimum}
          max={schema.maximum}
          defaultValue={value}
          placeholder={fallback}
        />
      );
    }
    const list = offered.length > 0 ? `${id}-list` : undefined;
    return (
      <>
        <input
          {...common}
          list={list}
          defaultValue={value}
          placeholder={list ? 'Pick or type a name' : fallback}
          autocapitalize="off"
          spellcheck={false}
        />
        {list && (
          <datalist id={list}>
            {offered.map((each) => (
              <option value={each} />
            ))}
          </datalist>
        )}
      </>
    );
  };
  return (
    <div class="field">
      <span>
        <label for={id}>{name}</label> {isRequired && <small aria-hidden="true">required</small>}
      </span>
      {renderControl()}
      <small id={`${id}-hint`}>{[schema.description, formatHint(schema)].filter(Boolean).join(' ')}</small>
    </div>
  );
}

function emptyChoiceLabel(isRequired: boolean, defaultText: string): string {
  if (isRequired) {
    return 'Choose…';
  }
  return defaultText ? `Default (${defaultText})` : 'Not set';
}

/** Makes an option the initial choice. The `selected` attribute would undo the user's choice at each render. */
function selectByDefault(option: HTMLOptionElement | null): void {
  if (option) {
    option.defaultSelected = true;
  }
}

function formatHint({ type, format, items }: ParameterSchema): string {
  if (type === 'array') {
    return `Separated by commas${items?.enum ? `: ${textOf(items.enum)}` : ''}.`;
  }
  return format === 'date-time' ? 'Like 2026-01-31 or 2026-01-31T09:00Z.' : '';
}
