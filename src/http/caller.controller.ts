import { Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { callerOf } from './access.guard.js';
import { sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { ApiTags, Documented } from './openapi/documented.js';

@ApiTags('operation')
@BatchController('caller')
export class CallerController {
  @Get()
  @Documented('getCaller')
  get(@Req() request: Request, @Res() response: Response): void {
    const caller = callerOf(request);
    // A host's own caller may be its whole user record, so only these two are shown.
    sendJson(response, caller ? { name: caller.name, role: caller.role } : { name: null, role: 'admin' });
  }
}
