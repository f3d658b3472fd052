import { Controller, Get, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Database } from '../database/database.js';
import { RunEvents } from '../launch/run-events.js';

@ApiTags('operation')
@Controller('health')
export class HealthController {
  constructor(
    private readonly database: Database,
    private readonly events: RunEvents,
  ) {}

  @Get()
  @ApiOperation({ operationId: 'health', summary: '200 when ready to take work, otherwise 503', security: [] })
  async check(): Promise<{ status: 'ok' }> {
    if (this.events.shutdown.aborted) {
      throw new ServiceUnavailableException('The server is shutting down.');
    }
    await this.database.use((manager) => manager.query('SELECT 1'));
    return { status: 'ok' };
  }
}
