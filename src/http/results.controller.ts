import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { JobOperator } from '../launch/operator/job-operator.js';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { ignoring } from '../storage/disk.js';
import { OfExecution } from './access.guard.js';
import { asDownload, sendJson } from './responses.js';
import { BatchController } from './batch-controller.js';
import { ApiTags, Documented } from './openapi/documented.js';
import { pageQueryOf, pick } from './queries.js';

type ResultRequest = Request<{ id: string; name: string }>;

/** What one launch wrote and rejected. */
@ApiTags('executions')
@OfExecution(true)
@BatchController('executions/:id')
export class ResultsController {
  constructor(private readonly operator: JobOperator) {}

  @Get('items')
  @Documented('listItems')
  async items(@Req() request: ResultRequest, @Res() response: Response): Promise<void> {
    sendJson(response, await this.operator.items(request.params.id, pageQueryOf(request)));
  }

  @Get('rejects')
  @Documented('listRejects')
  async rejects(@Req() request: ResultRequest, @Res() response: Response): Promise<void> {
    const { id } = request.params;
    const filter = pick(request, 'step', 'kind', 'file');
    response.vary('Accept');
    if (request.accepts(['json', 'csv']) === 'csv') {
      const csv = await this.operator.rejectsCsv(id, filter);
      return pipeline(csv, asDownload(response, `rejects-${id}.csv`));
    }
    const { items, next } = await this.operator.rejects(id, { ...filter, ...pageQueryOf(request) });
    const shown = items.map(({ step, phase, kind, file = null, line = null, raw = null, errors, row }) => ({
      step,
      phase,
      kind,
      file,
      line,
      raw,
      errors,
      row: row ?? null,
    }));
    sendJson(response, { items: shown, next });
  }

  @Get('files')
  @Documented('listFiles')
  async files(@Req() request: ResultRequest, @Res() response: Response): Promise<void> {
    const { items, next } = await this.operator.files(request.params.id, pageQueryOf(request));
    sendJson(response, { items: items.map(({ name, size, sha256 }) => ({ name, size, sha256 })), next });
  }

  @Get('files/:name')
  @Documented('getFile')
  async file(@Req() request: ResultRequest, @Res() response: Response): Promise<void> {
    const { name, path, size, sha256 } = await this.operator.file(request.params.id, request.params.name);
    const handle = await open(path).catch(ignoring('ENOENT'));
    if (!handle) throw new BatchRequestError('not-found', `${name} is no longer in the data folder.`);
    // The file's encoding is the writer's choice, so the type names no charset.
    const type = String(asDownload(response, name).getHeader('Content-Type')).replace(/;.*/, '');
    response.setHeader('Content-Type', type).setHeader('Content-Length', size).setHeader('ETag', `"${sha256}"`);
    await pipeline(handle.createReadStream(), response);
  }
}
