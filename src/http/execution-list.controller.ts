import type { ServerResponse } from 'node:http';
import { Get, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { JobOperator } from '../launch/operator/job-operator.js';
import { actorOf } from './access.guard.js';
import { sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import { executionQueryOf } from './queries.js';
import type { RouteRequest } from './route-request.js';

/** Lists the executions of all jobs. */
@ApiTags('executions')
@BatchController('executions')
export class ExecutionListController {
  constructor(private readonly operator: JobOperator) {}

  @Get()
  @Documented('listExecutions')
  async list(@Req() request: RouteRequest, @Res() response: ServerResponse): Promise<void> {
    const actor = actorOf(request);
    sendJson(response, await this.operator.list(executionQueryOf(request, actor)));
  }
}
