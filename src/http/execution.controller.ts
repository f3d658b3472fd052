import { Delete, Get, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { JobOperator } from '../launch/operator/job-operator.js';
import { RunEvents } from '../launch/run-events.js';
import { actorOf, OfExecution } from './access.guard.js';
import { awaited, sendAccepted, sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { ApiTags, Documented } from './openapi/documented.js';
import { sendProgress } from './progress-events.js';
import { jsonBodyOf, parametersIn } from './request-body.js';

type ExecutionRequest = Request<{ id: string }>;

/** Follows and steers one execution. */
@ApiTags('executions')
@OfExecution(true)
@BatchController('executions/:id')
export class ExecutionController {
  constructor(
    private readonly operator: JobOperator,
    private readonly settings: HttpSettings,
    private readonly runEvents: RunEvents,
  ) {}

  @Get()
  @Documented('getExecution')
  async get(@Req() request: ExecutionRequest, @Res() response: Response): Promise<void> {
    sendJson(response, await awaited(this.operator, request.params.id, request, response));
  }

  @Delete()
  @Documented('deleteExecution')
  async delete(@Req() request: ExecutionRequest, @Res() response: Response): Promise<void> {
    await this.operator.delete(request.params.id);
    response.status(204).end();
  }

  @Get('events')
  @Documented('followExecution')
  events(@Req() request: ExecutionRequest, @Res() response: Response): Promise<void> {
    return sendProgress(this.operator, request.params.id, response, this.runEvents.shutdown);
  }

  @Post('stop')
  @Documented('stopExecution')
  async stop(@Req() request: ExecutionRequest, @Res() response: Response): Promise<void> {
    const { id } = await this.operator.stop(request.params.id);
    sendAccepted(await awaited(this.operator, id, request, response), request, response);
  }

  @Post('abandon')
  @Documented('abandonExecution')
  async abandon(@Req() request: ExecutionRequest, @Res() response: Response): Promise<void> {
    sendAccepted(await this.operator.abandon(request.params.id), request, response);
  }

  @Post('restart')
  @Documented('restartExecution')
  async restart(@Req() request: ExecutionRequest, @Res() response: Response) {
    const actor = actorOf(request);
    const parameters = parametersIn(await jsonBodyOf(request, this.settings));
    const { id } = await this.operator.restartAs(actor, request.params.id, parameters);
    sendAccepted(await awaited(this.operator, id, request, response), request, response);
  }
}
