import { Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import type { Caller } from '../launch/caller.js';
import { CurrentCaller } from './access.guard.js';
import { sendJson } from './answers.js';
import { BatchController } from './batch-controller.js';
import { ApiTags, Documented } from './openapi/documented.js';

@ApiTags('operation')
@BatchController('caller')
export class CallerController {
  @Get()
  @Documented('getCaller')
  get(@Res() response: Response, @CurrentCaller() caller?: Caller): void {
    // A host's own caller may be its whole user record, so only these two are shown.
    sendJson(response, caller ? { name: caller.name, role: caller.role } : { name: null, role: 'admin' });
  }
}
