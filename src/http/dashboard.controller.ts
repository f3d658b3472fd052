import { Controller, Get, Res, UseFilters } from '@nestjs/common';
import type { Response } from 'express';
import { type DashboardPage, readDashboardPage } from './dashboard-page.js';
import { ProblemFilter } from './problem.filter.js';
import { ApiExcludeController } from './openapi/documented.js';

/** The page needs no key: it holds no data, and it is where a key is asked for. */
@ApiExcludeController()
@UseFilters(ProblemFilter)
@Controller()
export class DashboardController {
  private page?: DashboardPage;

  @Get()
  async get(@Res() response: Response): Promise<void> {
    const { html, policy } = (this.page ??= await readDashboardPage());
    response.type('html').set({
      'Content-Security-Policy': policy,
      'Cache-Control': 'no-cache',
      'Referrer-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
    });
    response.send(html);
  }
}
