import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { BatchStatus } from '../../core/status.js';
import type { Inbox } from '../../launch/inboxes/job-inboxes.js';
import { pageModel } from './models.js';
import { flag, integer, orNull, status, text, time } from './schemas.js';

@ApiSchema({ name: 'BatchInbox', description: 'An inbox, with its last file and its last problem.' })
class InboxModel implements Inbox {
  @ApiProperty(text) name!: string;
  @ApiProperty(text) job!: string;
  @ApiProperty(text) from!: string;
  @ApiProperty(orNull(time)) lastPolledAt!: string | null;
  @ApiProperty(integer) waiting!: number;
  @ApiProperty(orNull(text)) lastFile!: string | null;
  @ApiProperty(orNull(time)) lastFileAt!: string | null;
  @ApiProperty(orNull(text)) lastExecutionId!: string | null;
  @ApiProperty(orNull({ ...status, enum: [...status.enum, null] })) lastStatus!: BatchStatus | null;
  @ApiProperty(flag) failing!: boolean;
  @ApiProperty(orNull(text)) lastProblem!: string | null;
  @ApiProperty(orNull(time)) lastProblemAt!: string | null;
}

export const InboxPageModel = pageModel('BatchInboxPage', InboxModel);
