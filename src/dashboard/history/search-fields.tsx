import { useEffect, useState } from 'preact/hooks';

const TYPING_PAUSE_MS = 300;
const MAX_TEXT_LENGTH = 200;

interface FieldProps {
  readonly value: string;
  readonly onChange: (value: string) => void;
}

/** It reports its text after a pause in the typing, because each search may read the whole history. */
export function TextSearch({ value, onChange }: FieldProps) {
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  useEffect(() => {
    if (typed === value) {
      return;
    }
    const timer = setTimeout(() => onChange(typed), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed, onChange]);
  return (
    <div class="field search">
      <label for="q">Search</label>
      <input
        id="q"
        type="search"
        value={typed}
        maxLength={MAX_TEXT_LENGTH}
        placeholder="File, parameter or failure"
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      />
    </div>
  );
}

export function DayField({ id, label, value, onChange }: FieldProps & { id: string; label: string }) {
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="date"
        max="9999-12-31"
        value={value}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
    </div>
  );
}

/** The time at which a day begins in the browser's time zone, or one of the days after it. */
export function startOfDay(day: string, daysLater = 0): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + daysLater);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}
