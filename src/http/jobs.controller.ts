import { Get, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { JobOperator } from '../launch/operator/job-operator.js';
import { describeJob, JobRegistry } from '../launch/registry/job-registry.js';
import { Launches } from '../launch/requests/launches.js';
import { actorOf } from './access.guard.js';
import { awaited, sendAccepted, sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { ApiTags, Documented } from './openapi/documented.js';
import { executionQueryOf } from './queries.js';
import { receiveLaunch } from './receive-launch.js';

type JobRequest = Request<{ name: string }>;

@ApiTags('jobs')
@BatchController('jobs')
export class JobsController {
  constructor(
    private readonly registry: JobRegistry,
    private readonly launches: Launches,
    private readonly operator: JobOperator,
    private readonly settings: HttpSettings,
  ) {}

  @Get()
  @Documented('listJobs')
  list(@Res() response: Response): void {
    sendJson(response, { items: this.operator.jobs(), next: null });
  }

  @Get(':name')
  @Documented('getJob')
  get(@Req() request: JobRequest, @Res() response: Response): void {
    sendJson(response, describeJob(this.registry.get(request.params.name)));
  }

  @Get(':name/executions')
  @Documented('listJobExecutions')
  async executions(@Req() request: JobRequest, @Res() response: Response) {
    const actor = actorOf(request);
    const job = this.registry.get(request.params.name).name;
    sendJson(response, await this.operator.list({ ...executionQueryOf(request, actor), job }));
  }

  @Post(':name/executions')
  @Documented('launch')
  async launch(@Req() request: JobRequest, @Res() response: Response) {
    const actor = actorOf(request);
    const { id } = await this.launches.launch({
      jobName: request.params.name,
      actor,
      idempotencyKey: request.get('idempotency-key') || undefined,
      receive: (upload, job) => receiveLaunch(request, upload, job, this.settings),
    });
    sendAccepted(await awaited(this.operator, id, request, response), request, response);
  }
}
