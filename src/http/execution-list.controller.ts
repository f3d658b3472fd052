import { Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { JobOperator } from '../launch/operator/job-operator.js';
import { actorOf } from './access.guard.js';
import { sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { ApiTags, Documented } from './openapi/documented.js';
import { executionQueryOf } from './queries.js';

@ApiTags('executions')
@BatchController('executions')
export class ExecutionsController {
  constructor(private readonly operator: JobOperator) {}

  @Get()
  @Documented('listExecutions')
  async list(@Req() request: Request, @Res() response: Response): Promise<void> {
    const actor = actorOf(request);
    sendJson(response, await this.operator.list(executionQueryOf(request, actor)));
  }
}
