// The shipped server, which sends itself the signal in SIGNAL at a moment of an inbox's second launch.
import 'reflect-metadata';
import { Launches } from '../../dist/launch/requests/launches.js';
import { InboxRows } from '../../dist/repository/inboxes.js';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';

const [signal, moment] = process.env.SIGNAL.split(' ');
const [{ prototype }, method] = moment === 'before-commit' ? [InboxRows, 'markLaunched'] : [Launches, 'launch'];
const original = prototype[method];
let calls = 0;
prototype[method] = async function (...args) {
  const result = await original.apply(this, args);
  if (++calls === 2) {
    console.log('Signalling.');
    process.kill(process.pid, signal);
  }
  return result;
};

await serve(environment());
