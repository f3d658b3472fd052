#!/usr/bin/env node
import { runCommandLine } from './program.js';

const exitCode = await runCommandLine(process.argv);
// A user's module may have left a timer or a socket open. No exit code means that a server is running.
if (exitCode !== undefined) {
  process.exit(exitCode);
}
