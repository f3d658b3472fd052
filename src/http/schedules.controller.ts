import { Delete, Get, Put, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { isPlainObject } from '../core/json.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { JobSchedules, type ScheduleRequest } from '../launch/schedules/job-schedules.js';
import { NeedsRole } from './access.guard.js';
import { sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { ApiTags, Documented } from './openapi/documented.js';
import { pageQueryOf } from './queries.js';
import { jsonBodyOf } from './request-body.js';

type NamedRequest = Request<{ name: string }>;

@ApiTags('schedules')
@NeedsRole('admin')
@BatchController('schedules')
export class SchedulesController {
  constructor(
    private readonly schedules: JobSchedules,
    private readonly settings: HttpSettings,
  ) {}

  @Get()
  @Documented('listSchedules')
  async list(@Req() request: Request, @Res() response: Response): Promise<void> {
    sendJson(response, await this.schedules.list(pageQueryOf(request)));
  }

  @Get(':name')
  @Documented('getSchedule')
  async get(@Req() request: NamedRequest, @Res() response: Response): Promise<void> {
    sendJson(response, await this.schedules.get(request.params.name));
  }

  @Put(':name')
  @Documented('putSchedule')
  async put(@Req() request: NamedRequest, @Res() response: Response): Promise<void> {
    const shape = '{"job": …, "cron": …}';
    const body = await jsonBodyOf(request, this.settings, shape);
    if (!isPlainObject(body)) throw new BatchRequestError('invalid', `The body must be ${shape}.`);
    sendJson(response, await this.schedules.put(request.params.name, body as unknown as ScheduleRequest));
  }

  @Delete(':name')
  @Documented('deleteSchedule')
  async delete(@Req() request: NamedRequest, @Res() response: Response): Promise<void> {
    await this.schedules.delete(request.params.name);
    response.status(204).end();
  }
}
