import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FileCount } from '../../core/definition.js';
import { bytes } from '../ui/format.js';
import { Notice } from '../ui/notice.js';

interface Props {
  readonly field: string;
  readonly count: FileCount;
  readonly files: readonly File[];
  readonly onChange: (files: readonly File[]) => void;
}

/** The browser's own file input lies unseen over the whole area, so clicks and keys work as they do anywhere. */
export function FileDrop({ field, count, files, onChange }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const [isOver, setOver] = useState(false);
  const [error, setError] = useState<string>();
  const isMany = count === 'many';
  const showInInput = () => {
    const transfer = new DataTransfer();
    for (const file of files) {
      transfer.items.add(file);
    }
    input.current!.files = transfer.files;
  };
  useLayoutEffect(showInInput, [files]);

  const add = (list: FileList | null | undefined) => {
    const added = [...(list ?? [])];
    const isTooMany = !isMany && added.length > 1;
    setError(isTooMany ? `This takes one file, and ${added.length} were dropped.` : undefined);
    if (isTooMany || added.length === 0) {
      return showInInput();
    }
    const others = isMany ? files.filter((old) => !added.some((file) => isSame(file, old))) : [];
    onChange([...others, ...added]);
  };
  const drop = (event: DragEvent) => {
    event.preventDefault();
    setOver(false);
    add(event.dataTransfer?.files);
  };
  const remove = (file: File) => {
    onChange(files.filter((each) => each !== file));
    input.current!.focus();
  };
  return (
    <div class="field">
      <div
        class={isOver ? 'drop over' : 'drop'}
        onDragOver={() => setOver(true)}
        onDragLeave={() => setOver(false)}
        onDrop={drop}
      >
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <path d="M12 15V4m-4.5 4.5L12 4l4.5 4.5M4 15v5h16v-5" />
        </svg>
        <strong>
          Drop {isMany ? 'files' : 'a file'} here{field !== 'file' && ` for ${field}`}
        </strong>
        <span class="muted">or click to choose{count === 'optional' && ' (optional)'}</span>
        <input
          ref={input}
          type="file"
          aria-label={field}
          multiple={isMany}
          required={count !== 'optional'}
          onChange={({ currentTarget }) => add(currentTarget.files)}
        />
      </div>
      <Notice tone="bad">{error}</Notice>
      {files.map((file) => (
        <div class="chosen">
          <span>{file.name}</span>
          <span class="muted">{bytes(file.size)}</span>
          <button type="button" aria-label={`Remove ${file.name}`} onClick={() => remove(file)}>
            Remove
          </button>
        </div>
      ))}
    </div>
  );
}

function isSame(a: File, b: File): boolean {
  return a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;
}
