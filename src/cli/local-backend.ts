import 'reflect-metadata';
import { existsSync } from 'node:fs';
import { ModuleRef, NestFactory } from '@nestjs/core';
import { messageOf } from '../core/errors.js';
import { connectionOptions, databaseFileOf } from '../database/connection-options.js';
import { JobInboxes } from '../launch/inboxes/job-inboxes.js';
import { JobLauncher, type LaunchFile } from '../launch/requests/job-launcher.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { LocalDispatcher } from '../launch/dispatch/local-dispatcher.js';
import { quietLogger } from '../observability/quiet-logger.js';
import { AppModule } from '../server/app.module.js';
import { tuneHeap } from '../server/heap.js';
import { environment, readSettings, type Settings, type Variables } from '../server/settings.js';
import { DataFolder } from '../storage/data-folder.js';
import type { Backend } from './backend.js';
import { UsageError } from './exit-codes.js';
import { loadModules } from './user-modules.js';

/** Reads the settings, and reports a wrong one as misuse. */
export function settingsOf(variables: Variables): Settings {
  try {
    return readSettings(variables);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/**
 * Starts the server's application in this process, on the server's settings. It takes no requests, and starts no work
 * by itself.
 */
export async function localBackend(
  modules: readonly string[],
  { mayCreate }: { mayCreate: boolean },
): Promise<Backend> {
  const settings = settingsOf({ ...environment(), HOST: undefined, PORT: undefined });
  if (!mayCreate) {
    assertDatabase(settings);
  }
  const passiveSettings = { ...settings, batch: { ...settings.batch, passive: true } };
  tuneHeap();
  const userModules = await loadModules(modules);
  const app = await NestFactory.createApplicationContext(AppModule.register(passiveSettings, userModules), {
    logger: quietLogger(settings.logFormat, { isCommandLine: true }),
    abortOnError: false,
  }).catch((error: unknown) => {
    throw new Error(`The application cannot start: ${messageOf(error)}`, { cause: error });
  });
  const launcher = app.get(JobLauncher);
  const operator = app.get(JobOperator);
  const dispatcher = await app.get(ModuleRef).create(LocalDispatcher);
  return {
    jobs: () => Promise.resolve(operator.jobs()),
    inboxes: () => app.get(JobInboxes).list(),
    launch(jobName, { files, check, ...request }) {
      const byField: Record<string, LaunchFile[]> = {};
      for (const file of files) {
        const filesOfField = byField[file.field] ?? [];
        filesOfField.push(file);
        byField[file.field] = filesOfField;
      }
      const launch = { ...request, files: byField };
      return check ? launcher.check(jobName, launch) : launcher.launch(jobName, launch);
    },
    launchFrom: (id, { check, ...request }) =>
      check ? operator.checkFrom(id, request) : operator.launchFrom(id, request),
    template: (jobName, format) => operator.template(jobName, format),
    restart: (id, parameters) => operator.restart(id, { parameters }),
    stop: (id) => operator.stop(id),
    correct: (id, { files, ...request }) => operator.correct(id, { ...request, file: files }),
    undo: (id) => operator.undo(id),
    tables: (query) => operator.tables(query),
    wait: (id, seconds) => operator.wait(id, { seconds }),
    latest: async (limit, filter) => (await operator.list({ ...filter, limit })).items,
    logs: (id, cursor) => operator.logs(id, { cursor }),
    notifications: async (id) => (await operator.notifications(id)).items,
    rejects: (id, cursor) => operator.rejects(id, { cursor }),
    rejectsSummary: (id, limit) => operator.rejectsSummary(id, { limit }),
    rejectsCsv: (id) => operator.rejectsCsv(id),
    async outputs(id, limit) {
      const { items, next } = await operator.files(id, { limit });
      return { items: items.map(({ path }) => path), next };
    },
    adopt: ({ id }) => dispatcher.add(id),
    close: () => app.close(),
  };
}

/**
 * Throws if the database's file does not exist. A command that is run in the wrong folder would otherwise create an
 * empty database, and then only say that it knows no such execution.
 */
function assertDatabase({ batch }: Settings): void {
  const options = connectionOptions(batch.databaseUrl ?? new DataFolder(batch.dataDir).defaultDatabaseUrl);
  const file = databaseFileOf(options);
  if (file !== undefined && !existsSync(file)) {
    throw new UsageError(`There is no database at ${file}. Set DATA_DIR or DATABASE_URL, or give --url.`);
  }
}
