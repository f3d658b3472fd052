import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Get, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ExecutionResults } from '../launch/operator/execution-results.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { FileStore } from '../storage/file-store.js';
import { OfExecution } from './access.guard.js';
import { sendJson, setHeaders } from './responses.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import { pageQueryOf, rejectFilterOf } from './queries.js';
import type { RouteRequest } from './route-request.js';

type ResultRequest = RouteRequest<{ id: string; name: string }>;

/** Serves what one launch wrote and rejected. */
@ApiTags('executions')
@OfExecution(true)
@BatchController('executions/:id')
export class ResultsController {
  constructor(
    private readonly operator: JobOperator,
    private readonly results: ExecutionResults,
    private readonly fileStore: FileStore,
  ) {}

  @Get('items')
  @Documented('listItems')
  async items(@Req() request: ResultRequest, @Res() response: ServerResponse): Promise<void> {
    sendJson(response, await this.operator.items(request.params.id, pageQueryOf(request)));
  }

  @Get('rejects')
  @Documented('listRejects')
  async rejects(@Req() request: ResultRequest, @Res() response: ServerResponse): Promise<void> {
    const { id } = request.params;
    const filter = rejectFilterOf(request);
    const { negotiateFormat, setDownloadHeaders } = await import('./downloads.js');
    if (negotiateFormat(request, response, ['json', 'csv']) === 'csv') {
      const csv = await this.operator.rejectsCsv(id, filter);
      setDownloadHeaders(response, `rejects-${id}.csv`, 'text/csv; charset=utf-8');
      return pipeline(csv, response);
    }
    const { items, next } = await this.operator.rejects(id, { ...filter, ...pageQueryOf(request) });
    const rejects = items.map(
      ({
        step,
        phase,
        kind,
        file = null,
        line = null,
        raw = null,
        errors,
        row,
        uncommitted = false,
        correctedBy = null,
      }) => ({
        step,
        phase,
        kind,
        file,
        line,
        raw,
        errors,
        row: row ?? null,
        uncommitted,
        correctedBy,
      }),
    );
    sendJson(response, { items: rejects, next });
  }

  @Get('rejects/summary')
  @Documented('summarizeRejects')
  async rejectsSummary(@Req() request: ResultRequest, @Res() response: ServerResponse): Promise<void> {
    const query = { ...rejectFilterOf(request), ...pageQueryOf(request) };
    sendJson(response, await this.operator.rejectsSummary(request.params.id, query));
  }

  @Get('files')
  @Documented('listFiles')
  async files(@Req() request: ResultRequest, @Res() response: ServerResponse): Promise<void> {
    const query = pageQueryOf(request);
    const { items, next } = await this.results.listFiles(await this.operator.find(request.params.id), query);
    sendJson(response, { items: items.map(({ name, size, sha256 }) => ({ name, size, sha256 })), next });
  }

  @Get('files/:name')
  @Documented('getFile')
  async file(@Req() request: ResultRequest, @Res() response: ServerResponse): Promise<void> {
    const { contentTypeOf, setDownloadHeaders } = await import('./downloads.js');
    const file = await this.results.findFile(await this.operator.find(request.params.id), request.params.name);
    const { name, size, sha256 } = file;
    const content = await this.fileStore.openOutput(file);
    if (!content) {
      throw new BatchRequestError('not-found', `${name} is no longer stored.`);
    }
    // The file's encoding is the writer's choice, so the type names no charset.
    const type = contentTypeOf(name).replace(/;.*/, '');
    setDownloadHeaders(response, name, type);
    setHeaders(response, { 'Content-Length': size, ETag: `"${sha256}"` });
    await pipeline(content, response);
  }
}
