import type { ServerResponse } from 'node:http';
import { Get, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { roleOf } from '../launch/access/access-rules.js';
import { launchedByOf } from '../launch/access/actor.js';
import { actorOf } from './access.guard.js';
import { sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import type { RouteRequest } from './route-request.js';

/** Tells a client whom its credentials stand for. */
@ApiTags('operation')
@BatchController('caller')
export class CallerController {
  @Get()
  @Documented('getCaller')
  get(@Req() request: RouteRequest, @Res() response: ServerResponse): void {
    const actor = actorOf(request);
    sendJson(response, { name: launchedByOf(actor), role: roleOf(actor) });
  }
}
