import type { ServerResponse } from 'node:http';
import { Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { JobOperator } from '../launch/operator/job-operator.js';
import { CHECK } from '../launch/requests/launch.js';
import { RunEvents } from '../launch/run-events.js';
import type { ExecutionPurpose } from '../repository/execution-repository.js';
import { actorOf, OfExecution } from './access.guard.js';
import { getAfterPreferredWait, sendAccepted, sendAcceptedAfterWait, sendJson, sendNoContent } from './responses.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { Documented } from './openapi/documented.js';
import { sendProgress } from './progress-events.js';
import { readJsonBody, parametersIn } from './request-body.js';
import { headerOf, type RouteRequest } from './route-request.js';

type ExecutionRequest = RouteRequest<{ id: string }>;

/** Reads and controls one execution. */
@ApiTags('executions')
@OfExecution(true)
@BatchController('executions/:id')
export class ExecutionDetailController {
  constructor(
    private readonly operator: JobOperator,
    private readonly settings: HttpSettings,
    private readonly runEvents: RunEvents,
  ) {}

  @Get()
  @Documented('getExecution')
  async get(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    const execution = await getAfterPreferredWait(this.operator, request.params.id, request, response);
    sendJson(response, execution);
  }

  @Delete()
  @Documented('deleteExecution')
  async delete(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    await this.operator.delete(request.params.id);
    sendNoContent(response);
  }

  @Get('events')
  @Documented('followExecution')
  events(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    return sendProgress(this.operator, request.params.id, response, this.runEvents.shutdown);
  }

  @Post('stop')
  @Documented('stopExecution')
  async stop(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    const execution = await this.operator.stop(request.params.id);
    await sendAcceptedAfterWait(this.operator, execution, request, response);
  }

  @Post('abandon')
  @Documented('abandonExecution')
  async abandon(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    const execution = await this.operator.abandon(request.params.id);
    sendAccepted(execution, request, response);
  }

  @Post('launch')
  @Documented('launchFromExecution')
  launch(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    return this.reuseUploads(request, response);
  }

  @Post('check')
  @Documented('checkFromExecution')
  check(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    return this.reuseUploads(request, response, CHECK);
  }

  @Post('restart')
  @Documented('restartExecution')
  async restart(@Req() request: ExecutionRequest, @Res() response: ServerResponse) {
    const actor = actorOf(request);
    const body = await readJsonBody(request, this.settings);
    const parameters = parametersIn(body);
    const execution = await this.operator.restartAs(actor, request.params.id, parameters);
    await sendAcceptedAfterWait(this.operator, execution, request, response);
  }

  private async reuseUploads(request: ExecutionRequest, response: ServerResponse, purpose?: ExecutionPurpose) {
    const parameters = parametersIn(await readJsonBody(request, this.settings));
    const idempotencyKey = headerOf(request, 'idempotency-key') || undefined;
    const origin = { actor: actorOf(request), idempotencyKey, purpose };
    const execution = await this.operator.launchFromAs(request.params.id, parameters, origin);
    await sendAcceptedAfterWait(this.operator, execution, request, response);
  }
}
