import type { ServerResponse } from 'node:http';
import { Get, Post, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { JobOperator } from '../launch/operator/job-operator.js';
import type { TemplateFormat } from '../launch/operator/templates.js';
import { describeJob, JobRegistry } from '../launch/registry/job-registry.js';
import { CHECK } from '../launch/requests/launch.js';
import { Launches } from '../launch/requests/launches.js';
import type { ExecutionPurpose } from '../repository/execution-repository.js';
import { withoutSteps } from '../repository/execution-views.js';
import { actorOf } from './access.guard.js';
import { sendAcceptedAfterWait, sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { HttpSettings } from './http-settings.js';
import { Documented } from './openapi/documented.js';
import { executionQueryOf, pickQueryValues } from './queries.js';
import { receiveLaunch } from './receive-launch.js';
import { headerOf, type RouteRequest } from './route-request.js';

type JobRequest = RouteRequest<{ name: string }>;

/** Describes and launches jobs. */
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
  list(@Res() response: ServerResponse): void {
    sendJson(response, { items: this.operator.jobs(), next: null });
  }

  @Get(':name')
  @Documented('getJob')
  get(@Req() request: JobRequest, @Res() response: ServerResponse): void {
    sendJson(response, describeJob(this.registry.get(request.params.name)));
  }

  @Get(':name/executions')
  @Documented('listJobExecutions')
  async executions(@Req() request: JobRequest, @Res() response: ServerResponse) {
    const actor = actorOf(request);
    const job = this.registry.get(request.params.name).name;
    sendJson(response, await this.operator.list({ ...executionQueryOf(request, actor), job }));
  }

  @Post(':name/executions')
  @Documented('launch')
  launch(@Req() request: JobRequest, @Res() response: ServerResponse): Promise<void> {
    return this.submit(request, response);
  }

  @Post(':name/checks')
  @Documented('check')
  check(@Req() request: JobRequest, @Res() response: ServerResponse): Promise<void> {
    return this.submit(request, response, CHECK);
  }

  @Get(':name/template')
  @Documented('getTemplate')
  async template(@Req() request: JobRequest, @Res() response: ServerResponse): Promise<void> {
    const { name } = request.params;
    const { contentTypeOf, negotiateFormat, setDownloadHeaders } = await import('./downloads.js');
    const format = pickQueryValues(request, 'format').format ?? negotiateFormat(request, response, ['csv', 'xlsx']);
    const content = await this.operator.template(name, format as TemplateFormat);
    const fileName = `${name}.${format}`;
    setDownloadHeaders(response, fileName, contentTypeOf(fileName));
    response.end(content);
  }

  private async submit(request: JobRequest, response: ServerResponse, purpose?: ExecutionPurpose): Promise<void> {
    const row = await this.launches.launch({
      jobName: request.params.name,
      actor: actorOf(request),
      purpose,
      idempotencyKey: headerOf(request, 'idempotency-key') || undefined,
      receive: (upload, job) => receiveLaunch(request, upload, job, this.settings),
    });
    await sendAcceptedAfterWait(this.operator, withoutSteps(row), request, response);
  }
}
