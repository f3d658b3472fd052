import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Notice } from './notice.js';
import { submitHandler, useAction } from './use-action.js';

interface Props {
  readonly title: string;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/**
 * A modal dialog that is open for as long as it is rendered. The browser keeps the focus inside, closes it on Escape,
 * and gives the focus back.
 */
export function Dialog({ title, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    return () => element.close();
  }, []);
  return (
    <dialog ref={dialog} aria-labelledby={id} onCancel={onClose}>
      <div class="stack">
        <h2 id={id}>{title}</h2>
        {children}
      </div>
    </dialog>
  );
}

interface FormProps extends Props {
  readonly verb: string;
  readonly isDestructive?: boolean;
  readonly action: (form: HTMLFormElement) => Promise<unknown>;
}

/** A dialog with a form. It closes when its action has succeeded, and otherwise shows why not. */
export function FormDialog({ title, onClose, verb, isDestructive, action, children }: FormProps) {
  const { run, isBusy, error } = useAction();
  return (
    <Dialog title={title} onClose={onClose}>
      <form class="stack" onSubmit={submitHandler((form) => run(() => action(form).then(onClose)))}>
        {children}
        <Notice tone="bad">{error}</Notice>
        <div class="row end">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button class={isDestructive ? 'danger' : 'primary'} aria-disabled={isBusy}>
            {verb}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
