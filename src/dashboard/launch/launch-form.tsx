import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError, path, randomKey } from '../api/request.js';
import type { Job, Parameters } from '../api/types.js';
import { upload } from '../api/upload.js';
import { useTableOffers } from '../importing/table-lists.js';
import { WantedColumns } from '../importing/wanted-columns.js';
import { links } from '../route.js';
import { useSession } from '../session.js';
import { Dialog } from '../ui/dialog.js';
import { bytes, toText } from '../ui/format.js';
import { Notice } from '../ui/notice.js';
import { Progress } from '../ui/progress.js';
import { submitHandler, useAction } from '../ui/use-action.js';
import { useSpeed } from '../ui/use-speed.js';
import { FileDrop } from './file-drop.js';
import { ParameterFields, parametersOf } from './parameter-fields.js';

type Files = Readonly<Record<string, readonly File[]>>;

const NO_FILES: readonly File[] = [];

export function LaunchForm({ job }: { job: Job }) {
  const [files, setFiles] = useState<Files>({});
  const [sending, setSending] = useState({ sent: 0, total: 0 });
  const [typed, setTyped] = useState<Parameters>({});
  const offers = useTableOffers(job, typed, useSession().caller.role === 'admin');
  const { run, isBusy, error } = useAction();
  const control = useRef<AbortController>(null);
  const attempt = useRef<{ files: Files; request: string; key: string }>(null);
  const cancel = () => control.current?.abort();
  useEffect(() => cancel, []);

  const launch = async (form: HTMLFormElement, isCheck: boolean) => {
    const parameters = parametersOf(form);
    const address = path`jobs/${job.name}/${isCheck ? 'checks' : 'executions'}`;
    const request = toText([address, parameters]);
    // The same launch after a lost response has the same key, so it does not run twice.
    if (attempt.current?.files !== files || attempt.current.request !== request) {
      attempt.current = { files, request, key: randomKey() };
    }
    setSending({ sent: 0, total: 0 });
    control.current = new AbortController();
    const execution = await upload({
      address,
      body: bodyOf(files, parameters),
      idempotencyKey: attempt.current.key,
      signal: control.current.signal,
      onProgress: (sent, total) => setSending({ sent, total }),
    }).catch((failure: unknown) => {
      if (failure instanceof ApiError && failure.status === 422) {
        attempt.current = null;
      }
      throw failure;
    });
    if (execution) {
      location.hash = links.execution(execution.id);
    }
  };
  return (
    <form
      class="stack"
      onSubmit={submitHandler((form, button) => run(() => launch(form, button === 'check')))}
      onChange={({ currentTarget }) => setTyped(parametersOf(currentTarget))}
    >
      {Object.entries(job.files).map(([field, count]) => (
        <FileDrop
          key={field}
          field={field}
          count={count}
          files={files[field] ?? NO_FILES}
          onChange={(chosen) => setFiles((old) => ({ ...old, [field]: chosen }))}
        />
      ))}
      <WantedColumns job={job} />
      <ParameterFields schema={job.parameters} offers={offers} />
      <Notice tone="bad">{error}</Notice>
      <div class="row">
        {job.checkable && (
          <button class="primary" value="check" aria-disabled={isBusy}>
            Check
          </button>
        )}
        <button class={job.checkable ? undefined : 'primary'} aria-disabled={isBusy}>
          Launch
        </button>
        {job.checkable && <small>A check changes nothing. You can load the file from its result.</small>}
      </div>
      {isBusy && filesIn(files).length > 0 && <Uploading {...sending} onCancel={cancel} />}
    </form>
  );
}

function Uploading({ sent, total, onCancel }: { sent: number; total: number; onCancel: () => void }) {
  const share = total > 0 ? sent / total : 0;
  const { perSecond, secondsLeft } = useSpeed(sent, share);
  useEffect(() => {
    const warn = (event: Event) => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, []);
  const speed = perSecond === undefined ? undefined : `${bytes(perSecond)}/s`;
  return (
    <Dialog title="Uploading" onClose={onCancel}>
      <Progress label="Upload" share={share} {...(share < 1 && { speed, secondsLeft })} />
      <div class="row">
        <span class="muted grow">
          {share < 1 ? `${bytes(sent)} of ${bytes(total)}` : 'Sent. The server is saving it.'}
        </span>
        {/* Once all is sent, the launch can no longer be cancelled. */}
        <button type="button" onClick={onCancel}>
          {share < 1 ? 'Cancel' : 'Stop waiting'}
        </button>
      </div>
    </Dialog>
  );
}

function filesIn(files: Files) {
  return Object.entries(files).flatMap(([field, list]) => list.map((file) => ({ field, file })));
}

function bodyOf(files: Files, parameters: Parameters): FormData | object {
  if (filesIn(files).length === 0) {
    return { parameters };
  }
  const body = new FormData();
  for (const [name, value] of Object.entries(parameters)) {
    body.append(name, toText(value));
  }
  for (const { field, file } of filesIn(files)) {
    body.append(field, file);
  }
  return body;
}
