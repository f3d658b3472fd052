import { Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { roleOf } from '../launch/access/access-rules.js';
import { launchedByOf } from '../launch/access/actor.js';
import { actorOf } from './access.guard.js';
import { sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { ApiTags, Documented } from './openapi/documented.js';

/** Tells a client whom its credentials stand for. */
@ApiTags('operation')
@BatchController('caller')
export class CallerController {
  @Get()
  @Documented('getCaller')
  get(@Req() request: Request, @Res() response: Response): void {
    const actor = actorOf(request);
    sendJson(response, { name: launchedByOf(actor), role: roleOf(actor) });
  }
}
