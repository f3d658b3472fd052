import { Worker } from 'node:worker_threads';
import type { INestApplication } from '@nestjs/common';
import { Dispatcher } from '../../launch/dispatch/dispatcher.js';
import { LaunchSettings } from '../../launch/launch-settings.js';
import { RunEvents } from '../../launch/run-events.js';
import { Runner } from '../../launch/run/runner.js';
import { BatchMetrics } from '../../observability/batch-metrics.js';
import type { Imports } from '../app.module.js';
import { createApplication } from '../server.js';
import { readSettings, type Variables } from '../settings.js';
import {
  HEARTBEAT_MS,
  KILL_GRACE_MS,
  relayEvents,
  type ServerMessage,
  WORKER_MARK,
  type WorkerMessage,
} from './messages.js';

/** Runs in a thread of its own, so that it also ends a process whose main thread is stuck in a job's code. */
const ORPHAN_WATCH = `
  const { serverPid, graceMs } = require('node:worker_threads').workerData;
  const timer = setInterval(() => {
    if (process.ppid !== serverPid) {
      clearInterval(timer);
      setTimeout(() => process.kill(process.pid, 'SIGKILL'), graceMs);
    }
  }, 500);`;

/** Whether a server has started this process as one of its `WORKERS`. */
export function isWorkerProcess(): boolean {
  return WORKER_MARK in process.env && process.send !== undefined;
}

/**
 * Runs jobs for the server that started this process, and listens on no port. It lets its chunks commit and ends when
 * the channel to the server closes, whether the server has closed it or has died.
 */
export async function serveAsWorker(imports: Imports | undefined): Promise<INestApplication> {
  const serverPid = Number(process.env[WORKER_MARK]);
  // The programs that a job starts are no workers.
  delete process.env[WORKER_MARK];
  const settings = readSettings({ ...(await receiveVariables()), ROLE: 'worker', WORKERS: undefined });
  const app = await createApplication(settings, { imports });
  const graceMs = app.get(LaunchSettings).shutdownSeconds * 1000 + KILL_GRACE_MS;
  new Worker(ORPHAN_WATCH, { eval: true, execArgv: [], env: {}, workerData: { serverPid, graceMs } }).unref();
  const sendStatus = linkToServer(app);
  await app.init();
  sendStatus();
  setInterval(sendStatus, HEARTBEAT_MS);

  let closing: Promise<void> | undefined;
  // Ctrl-C reaches every process of the terminal, so a signal and the end of the channel may both come.
  const close = () => {
    closing ??= app.close().then(() => process.exit(0));
  };
  process.on('disconnect', close).on('SIGTERM', close).on('SIGINT', close);
  if (!process.connected) {
    close();
  }
  return app;
}

/** The settings are the server's own, so that a later change to `.env` cannot set a replaced worker apart. */
function receiveVariables(): Promise<Variables> {
  return new Promise((resolve) => {
    const exit = () => process.exit(0);
    if (!process.connected) {
      exit();
    }
    process.once('disconnect', exit);
    process.on('message', (message: ServerMessage) => {
      if (message.type === 'start') {
        process.off('disconnect', exit);
        resolve(message.variables);
      }
    });
    send({ type: 'sendVariables' });
  });
}

/** Connects the application to the server's messages. Returns the function that reports what it is doing. */
function linkToServer(app: INestApplication): () => void {
  const events = app.get(RunEvents);
  const runner = app.get(Runner);
  const dispatcher = app.get(Dispatcher);
  const { registry } = app.get(BatchMetrics);
  runner.sharesPartitions = true;
  const receiveEvent = relayEvents(events, send);
  process.on('message', (message: ServerMessage) => {
    if (message.type === 'event') {
      receiveEvent(message);
    } else if (message.type === 'lowestLoad') {
      dispatcher.setLowestLoad(message.load);
    } else if (message.type === 'sendMetrics') {
      registry.getMetricsAsJSON().then(
        (metrics) => send({ type: 'metrics', metrics }),
        () => send({ type: 'metrics', metrics: [] }),
      );
    }
  });
  const sendStatus = () => {
    const leases = runner.leases.map(({ id, fence }) => ({ id, fence }));
    send({ type: 'status', load: runner.load, leases });
  };
  events.on('claimed', sendStatus).on('slotFreed', sendStatus);
  return sendStatus;
}

/** A message that cannot be sent is dropped: the server is gone, and this process is about to end. */
function send(message: WorkerMessage): void {
  process.send?.(message, undefined, undefined, () => {});
}
