import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { LOG_LEVELS, type LogLine } from '../../repository/log-lines.js';
import type { NotificationDelivery } from '../../repository/notifications.js';
import { pageModel } from './models.js';
import { integer, orNull, text, time } from './schemas.js';

@ApiSchema({ name: 'BatchLogLine', description: 'A line that was logged inside a run.' })
class LogLineModel implements LogLine {
  @ApiProperty(time) at!: string;
  @ApiProperty({ ...text, enum: [...LOG_LEVELS] }) level!: LogLine['level'];
  @ApiProperty(orNull(text)) step!: string | null;
  @ApiProperty(text) message!: string;
  @ApiProperty({ ...orNull(text), description: "An error's stack, and those of its causes." }) stack!: string | null;
}

@ApiSchema({ name: 'BatchNotification', description: 'The delivery of a notification to one endpoint.' })
class NotificationModel implements NotificationDelivery {
  @ApiProperty({ ...text, description: 'The webhook-id of every attempt.' }) id!: string;
  @ApiProperty(text) endpoint!: string;
  @ApiProperty(text) type!: string;
  @ApiProperty({ ...text, enum: ['PENDING', 'DELIVERED', 'FAILED'] }) status!: NotificationDelivery['status'];
  @ApiProperty(integer) attempts!: number;
  @ApiProperty(orNull(time)) nextAttemptAt!: string | null;
  @ApiProperty(orNull(time)) deliveredAt!: string | null;
  @ApiProperty(orNull(text)) lastProblem!: string | null;
}

export const LogPageModel = pageModel('BatchLogPage', LogLineModel);
export const NotificationPageModel = pageModel('BatchNotificationPage', NotificationModel);
