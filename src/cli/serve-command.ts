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

/** The `serve` command: starts the server, with the user's modules. */
export async function serveCommand({ module = [], host, port }: ServeOptions): Promise<void> {
  const variables = { ...environment() };
  if (host) {
    variables.HOST = host;
  }
  if (port) {
    variables.PORT = port;
  }
  // The settings are checked here first, so that a wrong one exits as misuse, as it does for the other commands.
  settingsOf(variables);
  await serve(variables, await loadModules(module));
}
