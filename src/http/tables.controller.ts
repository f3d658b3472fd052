import type { ServerResponse } from 'node:http';
import { Get, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ADMIN_ROLE } from '../launch/access/access-rules.js';
import { JobOperator } from '../launch/operator/job-operator.js';
import { NeedsRole } from './access.guard.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import { pageQueryOf, pickQueryValues } from './queries.js';
import { sendJson } from './responses.js';
import type { RouteRequest } from './route-request.js';

/** Lists the tables that a launch may name. Like the table jobs, it is for admins. */
@ApiTags('jobs')
@NeedsRole(ADMIN_ROLE)
@BatchController('tables')
export class TablesController {
  constructor(private readonly operator: JobOperator) {}

  @Get()
  @Documented('listTables')
  async list(@Req() request: RouteRequest, @Res() response: ServerResponse): Promise<void> {
    const query = { ...pickQueryValues(request, 'dataSource', 'schema'), ...pageQueryOf(request) };
    sendJson(response, await this.operator.tables(query));
  }
}
