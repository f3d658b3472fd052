// The shipped server, killed by itself at the moment that KILL_AFTER names: after a write, before its checkpoint.
import 'reflect-metadata';
import { mongo } from 'mongoose';
import SftpClient from 'ssh2-sftp-client';
import { serve } from '../../dist/server/serve.js';
import { environment } from '../../dist/server/settings.js';

const [method, call] = process.env.KILL_AFTER.split(' ');
const { prototype } = method === 'bulkWrite' ? mongo.Collection : SftpClient;
const original = prototype[method];
let calls = 0;
prototype[method] = function (...args) {
  return original.apply(this, args).finally(() => {
    if (++calls === Number(call)) process.kill(process.pid, 'SIGKILL');
  });
};

await serve(environment());
