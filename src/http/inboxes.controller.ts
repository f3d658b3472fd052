import type { ServerResponse } from 'node:http';
import { Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { JobInboxes } from '../launch/inboxes/job-inboxes.js';
import { NeedsRole } from './access.guard.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import { sendJson } from './responses.js';

/** Shows the inboxes. They are as few as the settings name, so one page holds them all. */
@ApiTags('inboxes')
@NeedsRole('admin')
@BatchController('inboxes')
export class InboxesController {
  constructor(private readonly inboxes: JobInboxes) {}

  @Get()
  @Documented('listInboxes')
  async list(@Res() response: ServerResponse): Promise<void> {
    sendJson(response, { items: await this.inboxes.list(), next: null });
  }
}
