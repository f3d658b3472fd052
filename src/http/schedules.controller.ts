import type { ServerResponse } from 'node:http';
import { Delete, Get, Put, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { isPlainObject } from '../core/json.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { JobSchedules, type ScheduleRequest } from '../launch/schedules/job-schedules.js';
import { NeedsRole } from './access.guard.js';
import { sendJson, sendNoContent } from './responses.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { Documented } from './openapi/documented.js';
import { pageQueryOf } from './queries.js';
import { readJsonBody } from './request-body.js';
import type { RouteRequest } from './route-request.js';

type NamedRequest = RouteRequest<{ name: string }>;

/** Reads and changes schedules. */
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
  async list(@Req() request: RouteRequest, @Res() response: ServerResponse): Promise<void> {
    sendJson(response, await this.schedules.list(pageQueryOf(request)));
  }

  @Get(':name')
  @Documented('getSchedule')
  async get(@Req() request: NamedRequest, @Res() response: ServerResponse): Promise<void> {
    sendJson(response, await this.schedules.get(request.params.name));
  }

  @Put(':name')
  @Documented('putSchedule')
  async put(@Req() request: NamedRequest, @Res() response: ServerResponse): Promise<void> {
    const expectedShape = '{"job": …, "cron": …}';
    const body = await readJsonBody(request, this.settings, expectedShape);
    if (!isPlainObject(body)) {
      throw new BatchRequestError('invalid', `The body must be ${expectedShape}.`);
    }
    const schedule = await this.schedules.put(request.params.name, body as unknown as ScheduleRequest);
    sendJson(response, schedule);
  }

  @Delete(':name')
  @Documented('deleteSchedule')
  async delete(@Req() request: NamedRequest, @Res() response: ServerResponse): Promise<void> {
    await this.schedules.delete(request.params.name);
    sendNoContent(response);
  }
}
