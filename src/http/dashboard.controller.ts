import type { ServerResponse } from 'node:http';
import { Controller, Get, Res, UseFilters } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { HttpAdapterHost } from '@nestjs/core';
import { type DashboardPage, readDashboardPage } from './dashboard-page.js';
import { ProblemFilter } from './problem.filter.js';
import { setHeaders } from './responses.js';

/** Serves the dashboard. The page needs no key: it holds no data, and it is where a key is asked for. */
@ApiExcludeController()
@UseFilters(ProblemFilter)
@Controller()
export class DashboardController {
  private page?: DashboardPage;

  constructor(private readonly adapterHost: HttpAdapterHost) {}

  @Get()
  async get(@Res() response: ServerResponse): Promise<void> {
    this.page ??= await readDashboardPage();
    const { html, policy } = this.page;
    setHeaders(response, {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': policy,
      'Cache-Control': 'no-cache',
      'Referrer-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
    });
    // The platform adds an ETag, and sends 304 to a browser that has the page already.
    this.adapterHost.httpAdapter.reply(response, html);
  }
}
