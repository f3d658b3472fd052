import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../api/request.js';

/** Runs one action at a time, so a double click does it once, and keeps its error to be shown. */
export function useAction() {
  const running = useRef(false);
  const [state, setState] = useState<{ isBusy: boolean; error?: string }>({ isBusy: false });
  const run = (action: () => Promise<unknown>) => {
    if (running.current) {
      return;
    }
    running.current = true;
    setState({ isBusy: true });
    void action()
      .then(() => undefined, messageOf)
      .then((error) => {
        running.current = false;
        setState({ isBusy: false, error });
      });
  };
  return { ...state, run };
}

/** A submit handler that keeps the browser on the page. It passes on the `value` of the button that was pressed. */
export function submitHandler(handle: (form: HTMLFormElement, button: string | undefined) => void) {
  return (event: SubmitEvent) => {
    event.preventDefault();
    handle(event.currentTarget as HTMLFormElement, (event.submitter as HTMLButtonElement | null)?.value);
  };
}
