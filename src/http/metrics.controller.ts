import { Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { BatchMetrics } from '../observability/batch-metrics.js';
import { NeedsRole } from './access.guard.js';
import { BatchController } from './batch-controller.js';
import { ApiTags, Documented } from './openapi/documented.js';

@ApiTags('operation')
@NeedsRole('admin')
@BatchController('metrics')
export class MetricsController {
  constructor(private readonly metrics: BatchMetrics) {}

  @Get()
  @Documented('getMetrics')
  async get(@Res() response: Response): Promise<void> {
    const { registry } = this.metrics;
    const text = await registry.metrics();
    response.setHeader('Content-Type', registry.contentType).setHeader('Cache-Control', 'no-store').end(text);
  }
}
