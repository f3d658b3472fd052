import { download } from '../api/download.js';
import { BASE, hasKey } from '../api/key.js';
import { path } from '../api/request.js';
import type { OutputFile } from '../api/types.js';
import { type Refresh, usePages } from '../api/use-json.js';
import { bytes } from '../ui/format.js';
import { Paged, Section } from '../ui/list.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';

export function Files({ id, refresh }: { id: string; refresh: Refresh }) {
  const pages = usePages<OutputFile>(path`executions/${id}/files`, { limit: 10 }, refresh);
  if (!pages.items?.length && (!pages.error || refresh.poll)) {
    return null;
  }
  return (
    <Section title="Output files">
      <Paged pages={pages} empty="">
        {(files) => files.map((file) => <FileRow key={file.name} id={id} file={file} />)}
      </Paged>
    </Section>
  );
}

function FileRow({ id, file: { name, size, sha256 } }: { id: string; file: OutputFile }) {
  const { run, isBusy, error } = useAction();
  const address = path`executions/${id}/files/${name}`;
  const label = `Download ${name}`;
  return (
    <div class="file row">
      <div class="grow">
        <strong>{name}</strong> <span class="muted">{bytes(size)}</span>
        <small>SHA-256 {sha256}</small>
        <Notice tone="bad">{error}</Notice>
      </div>
      {hasKey() ? (
        <button aria-label={label} aria-disabled={isBusy} onClick={() => run(() => download({ address, name, size }))}>
          {isBusy ? 'Downloading…' : 'Download'}
        </button>
      ) : (
        <a class="button" aria-label={label} href={BASE + address} download={name}>
          Download
        </a>
      )}
    </div>
  );
}
