import { useEffect, useRef } from 'preact/hooks';
import { submitHandler } from './ui/use-action.js';

export function SignIn({ onKey }: { onKey: (secret: string) => void }) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    document.title = 'Sign in · Chunkwise';
    input.current?.focus();
  }, []);
  return (
    <form class="stack" onSubmit={submitHandler(() => onKey(input.current!.value.trim()))}>
      <h1>Sign in</h1>
      <div class="field">
        <label for="key">API key</label>
        <input
          id="key"
          ref={input}
          type="password"
          required
          pattern="[ -~]+"
          title="A key has only ASCII characters."
          autocomplete="current-password"
          aria-describedby="key-hint"
        />
        <small id="key-hint">The secret alone, without name or role. It is kept until you close this tab.</small>
      </div>
      <button class="primary">Sign in</button>
    </form>
  );
}
