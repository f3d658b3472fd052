import { Controller, Get, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Health, type HealthState } from '../launch/health.js';

@ApiTags('operation')
@Controller('health')
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get()
  @ApiOperation({ operationId: 'health', summary: '200 when ready to take work, otherwise 503', security: [] })
  async check(): Promise<HealthState> {
    const state = await this.health.check();
    if (state.status === 'down') {
      throw new ServiceUnavailableException(state.detail);
    }
    return state;
  }
}
