import type { ServerResponse } from 'node:http';
import { Get, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { BatchMetrics } from '../observability/batch-metrics.js';
import { NeedsRole } from './access.guard.js';
import { BatchController } from './batch-controller.js';
import { Documented } from './openapi/documented.js';
import { setHeaders } from './responses.js';

/** Serves the metrics in the text format of Prometheus. */
@ApiTags('operation')
@NeedsRole('admin')
@BatchController('metrics')
export class MetricsController {
  constructor(private readonly metrics: BatchMetrics) {}

  @Get()
  @Documented('getMetrics')
  async get(@Res() response: ServerResponse): Promise<void> {
    const { registry } = this.metrics;
    const text = await this.metrics.scrape();
    setHeaders(response, { 'Content-Type': registry.contentType, 'Cache-Control': 'no-store' });
    response.end(text);
  }
}
