import { useEffect, useState } from 'preact/hooks';
import { hasKey, keyEvents, setKey } from './api/key.js';
import { ApiError, messageOf } from './api/request.js';
import { loadSession, type Session, SessionContext } from './session.js';
import { Brand, Shell } from './shell.js';
import { SignIn } from './sign-in.js';
import { Notice } from './ui/notice.js';

type State = { kind: 'loading' | 'locked' | 'broken'; error?: string } | { kind: 'open'; session: Session };

export function App() {
  const [state, setState] = useState<State>({ kind: 'loading' });
  const lock = (error?: string) => {
    setKey(null);
    setState({ kind: 'locked', error });
  };
  const open = async () => {
    const hadKey = hasKey();
    try {
      setState({ kind: 'open', session: await loadSession() });
    } catch (error) {
      // A missing or wrong key gives 401, and a host's guard gives 403.
      const status = error instanceof ApiError ? error.status : 0;
      if (status === 401 || status === 403) {
        lock(hadKey ? messageOf(error) : undefined);
      } else {
        setState({ kind: 'broken', error: messageOf(error) });
      }
    }
  };
  useEffect(() => void open(), []);
  useEffect(() => {
    if (state.kind !== 'open') {
      return;
    }
    const onRefused = () => lock('The server no longer knows you. Sign in again.');
    keyEvents.addEventListener('refused', onRefused);
    return () => keyEvents.removeEventListener('refused', onRefused);
  }, [state.kind]);

  if (state.kind === 'loading') {
    return null;
  }
  if (state.kind === 'open') {
    return (
      <SessionContext.Provider value={state.session}>
        <Shell onSignOut={hasKey() ? () => lock() : undefined} />
      </SessionContext.Provider>
    );
  }
  const signIn = (secret: string) => {
    setKey(secret);
    void open();
  };
  return (
    <main class="gate card stack">
      <Brand />
      <Notice tone="bad">{state.error}</Notice>
      {state.kind === 'locked' ? <SignIn onKey={signIn} /> : <button onClick={() => void open()}>Try again</button>}
    </main>
  );
}
