import 'reflect-metadata';
import { afterAll } from 'vitest';
import { runCleanups } from './cleanups.js';

// Vitest runs this file again for each test file, also where test files share their other modules.
afterAll(runCleanups);
