import 'reflect-metadata';
import { serve } from '../server/serve.js';
import { environment } from '../server/settings.js';
import { settingsOf } from './local-backend.js';
import { loadModules } from './user-modules.js';

interface ServeOptions {
  readonly module?: readonly string[];
  readonly host?: string;
  readonly port?: string;
}

export async function serveCommand({ module = [], host, port }: ServeOptions): Promise<void> {
  const variables = { ...environment(), ...(host && { HOST: host }), ...(port && { PORT: port }) };
  // So that a wrong setting ends as misuse, as it does for the other commands.
  settingsOf(variables);
  await serve(variables, await loadModules(module));
}
