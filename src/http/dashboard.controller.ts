import type { IncomingMessage, ServerResponse } from 'node:http';
import { Controller, Get, Req, Res, UseFilters } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { type DashboardPage, readDashboardPage } from './dashboard-page.js';
import { ProblemFilter } from './problem.filter.js';
import { setHeaders } from './responses.js';
import { headerOf } from './route-request.js';

/** Serves the dashboard. The page needs no key: it holds no data, and it is where a key is asked for. */
@ApiExcludeController()
@UseFilters(ProblemFilter)
@Controller()
export class DashboardController {
  private page?: DashboardPage;

  @Get()
  async get(@Req() request: IncomingMessage, @Res() response: ServerResponse): Promise<void> {
    this.page ??= await readDashboardPage();
    const { html, policy, etag } = this.page;
    setHeaders(response, {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': policy,
      'Cache-Control': 'no-cache',
      ETag: etag,
      'Referrer-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
    });
    if (headerOf(request, 'if-none-match').includes(etag)) {
      response.statusCode = 304;
      response.end();
    } else {
      response.end(html);
    }
  }
}
