import 'reflect-metadata';
import { serve } from './server/serve.js';
import { environment } from './server/settings.js';

await serve(environment());
