import type { ServerResponse } from 'node:http';
import { Get, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { JobOperator } from '../launch/operator/job-operator.js';
import { NeedsRole, OfExecution } from './access.guard.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import { pageQueryOf } from './queries.js';
import { sendJson } from './responses.js';
import type { RouteRequest } from './route-request.js';

type ExecutionRequest = RouteRequest<{ id: string }>;

/** Serves what only admins may see of an execution, because it shows the server's code and set-up. */
@ApiTags('executions')
@NeedsRole('admin')
@OfExecution(true)
@BatchController('executions/:id')
export class DiagnosticsController {
  constructor(private readonly operator: JobOperator) {}

  @Get('logs')
  @Documented('listLogs')
  async logs(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    sendJson(response, await this.operator.logs(request.params.id, pageQueryOf(request)));
  }

  @Get('notifications')
  @Documented('listNotifications')
  async notifications(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    sendJson(response, await this.operator.notifications(request.params.id, pageQueryOf(request)));
  }
}
