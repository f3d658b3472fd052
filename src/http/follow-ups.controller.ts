import type { ServerResponse } from 'node:http';
import { Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { isPlainObject } from '../core/json.js';
import { type CorrectionInput, FollowUps } from '../launch/follow-ups/follow-ups.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { withoutSteps } from '../repository/execution-views.js';
import { actorOf, OfExecution } from './access.guard.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { Documented } from './openapi/documented.js';
import { queryOf } from './queries.js';
import { parametersFromPairs, receiveLaunch } from './receive-launch.js';
import { readJsonBody } from './request-body.js';
import { sendAcceptedAfterWait, sendJson } from './responses.js';
import { headerOf, type RouteRequest } from './route-request.js';

type ExecutionRequest = RouteRequest<{ id: string }>;

const ROWS_SHAPE = '[{…}], or {"rows": [{…}], "parameters": {…}}';
/** A float keeps this many digits of any number. */
const MAX_EXACT_DIGITS = 15;

/** Corrects and undoes a launch. */
@ApiTags('executions')
@OfExecution(true)
@BatchController('executions/:id')
export class FollowUpsController {
  constructor(
    private readonly operator: JobOperator,
    private readonly followUps: FollowUps,
    private readonly settings: HttpSettings,
  ) {}

  @Get('follow-ups')
  @Documented('getFollowUps')
  async describe(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    sendJson(response, await this.operator.followUps(request.params.id));
  }

  @Post('corrections')
  @Documented('correctExecution')
  async correct(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    const execution = await this.operator.find(request.params.id);
    const row = await this.followUps.correct(execution, requesterOf(request), await this.inputOf(request));
    await sendAcceptedAfterWait(this.operator, withoutSteps(row), request, response);
  }

  @Post('undo')
  @Documented('undoExecution')
  async undo(@Req() request: ExecutionRequest, @Res() response: ServerResponse): Promise<void> {
    const execution = await this.operator.find(request.params.id);
    const row = await this.followUps.undo(execution, requesterOf(request));
    await sendAcceptedAfterWait(this.operator, withoutSteps(row), request, response);
  }

  private async inputOf(request: ExecutionRequest): Promise<CorrectionInput> {
    if (!/^application\/json\b/i.test(headerOf(request, 'content-type'))) {
      return { receive: (upload, job) => receiveLaunch(request, upload, job, this.settings) };
    }
    const body = await readJsonBody(request, this.settings, ROWS_SHAPE);
    const { rows, parameters = {}, ...rest } = isPlainObject(body) ? body : { rows: body };
    if (Object.keys(rest).length > 0 || !isPlainObject(parameters)) {
      throw new BatchRequestError('invalid', `The JSON body must be ${ROWS_SHAPE}.`);
    }
    assertExactNumbers(rows);
    return { rows, parameters: { ...parametersFromPairs([...queryOf(request)]), ...parameters } };
  }
}

function requesterOf(request: ExecutionRequest) {
  return { actor: actorOf(request), idempotencyKey: headerOf(request, 'idempotency-key') || undefined };
}

/** The body has been through `JSON.parse`, which rounds a long number without a sign. */
function assertExactNumbers(value: unknown): void {
  if (typeof value === 'object' && value !== null) {
    Object.values(value).forEach(assertExactNumbers);
    return;
  }
  if (typeof value !== 'number' || Number.isSafeInteger(value)) {
    return;
  }
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER || Number(value.toPrecision(MAX_EXACT_DIGITS)) !== value) {
    throw new BatchRequestError('invalid', `The number ${value} may have been rounded. Send it as text.`);
  }
}
