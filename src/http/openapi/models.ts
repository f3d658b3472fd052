// The named schemas of the OpenAPI document. Their names begin with "Batch", because they share a document with a
// host's own. The classes are never instantiated.

import type { Type } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional, ApiSchema } from '@nestjs/swagger';
import type { InputDescription, WantedColumn } from '../../core/inputs.js';
import type { Json } from '../../core/json.js';
import type { Totals } from '../../core/run.js';
import type { BatchStatus } from '../../core/status.js';
import type { JobDescription } from '../../launch/registry/job-registry.js';
import { MISSED_RULES, OVERLAP_RULES, type Schedule } from '../../launch/schedules/schedule.js';
import type { Execution, StepExecution } from '../../repository/execution-types.js';
import type { RejectCause } from '../../repository/reject-causes.js';
import { anyObject, flag, integer, orNull, status, text, time } from './schemas.js';

const progress = { type: 'number', minimum: 0, maximum: 1, nullable: true } as const;
const columnMap = { type: 'object', additionalProperties: text } as const;
const texts = { type: 'string', isArray: true } as const;

@ApiSchema({ name: 'BatchCaller', description: 'Who makes the request.' })
export class CallerModel {
  @ApiProperty(orNull(text)) name!: string | null;
  @ApiProperty(text) role!: string;
}

@ApiSchema({ name: 'BatchFile', description: 'An output file.' })
class FileModel {
  @ApiProperty(text) name!: string;
  @ApiProperty(integer) size!: number;
  @ApiProperty(text) sha256!: string;
}

@ApiSchema({ name: 'BatchUpload', description: 'A file that a launch brought.' })
class UploadModel extends FileModel {
  @ApiProperty(text) field!: string;
}

@ApiSchema({ name: 'BatchColumn', description: 'A column that a job wants in its file.' })
class ColumnModel implements WantedColumn {
  @ApiProperty(text) name!: string;
  @ApiProperty(text) type!: string;
  @ApiProperty({ ...flag, description: 'Whether the file must have the column.' }) required!: boolean;
}

@ApiSchema({ name: 'BatchInput', description: 'What was found at the start of an uploaded file.' })
class InputModel implements InputDescription {
  @ApiProperty(text) file!: string;
  @ApiProperty(texts) sheets!: string[];
  @ApiProperty(orNull(text)) sheet!: string | null;
  @ApiProperty(texts) columns!: string[];
  @ApiProperty({ type: 'array', items: { type: 'array', items: text } }) sample!: string[][];
  @ApiProperty({ type: [ColumnModel] }) wanted!: ColumnModel[];
  @ApiProperty({ ...columnMap, description: "From the file's columns to the job's." }) mapping!: Record<string, string>;
  @ApiProperty({ ...columnMap, description: 'A columnMap to consider.' }) suggestedMap!: Record<string, string>;
}

@ApiSchema({ name: 'BatchTotals', description: 'Committed input records.' })
class TotalsModel implements Totals {
  @ApiProperty(integer) records!: number;
  @ApiProperty(integer) written!: number;
  @ApiProperty(integer) filtered!: number;
  @ApiProperty(integer) rejected!: number;
}

@ApiSchema({ name: 'BatchStepExecution', description: 'One run of a step, or of one of its partitions.' })
class StepExecutionModel implements StepExecution {
  @ApiProperty(text) name!: string;
  @ApiProperty(orNull(text)) partitionOf!: string | null;
  @ApiProperty(status) status!: BatchStatus;
  @ApiProperty(text) exitCode!: string;
  @ApiProperty(text) exitDescription!: string;
  @ApiProperty(progress) progress!: number | null;
  @ApiProperty(integer) readCount!: number;
  @ApiProperty(integer) writeCount!: number;
  @ApiProperty(integer) filterCount!: number;
  @ApiProperty(integer) readSkipCount!: number;
  @ApiProperty(integer) processSkipCount!: number;
  @ApiProperty(integer) writeSkipCount!: number;
  @ApiProperty(integer) commitCount!: number;
  @ApiProperty(integer) rollbackCount!: number;
  @ApiProperty(orNull(time)) startedAt!: string | null;
  @ApiProperty(orNull(time)) endedAt!: string | null;
}

@ApiSchema({ name: 'BatchExecution', description: 'One launch or restart of a job.' })
export class ExecutionModel implements Execution {
  @ApiProperty(text) id!: string;
  @ApiProperty(text) instanceId!: string;
  @ApiProperty(text) jobName!: string;
  @ApiProperty(orNull(text)) launchedBy!: string | null;
  @ApiProperty({ ...flag, description: 'True for a check, which changes no target.' }) check!: boolean;
  @ApiProperty({ ...orNull(text), description: 'For a correction, the launch that its rows join.' }) corrects!:
    string | null;
  @ApiProperty({ ...orNull(text), description: 'For an undo, the launch that it takes back.' }) undoes!: string | null;
  @ApiProperty(status) status!: BatchStatus;
  @ApiProperty(text) exitCode!: string;
  @ApiProperty(text) exitDescription!: string;
  @ApiProperty(anyObject) parameters!: Record<string, Json>;
  @ApiProperty({ type: [UploadModel] }) uploads!: UploadModel[];
  @ApiProperty({ type: [InputModel] }) inputs!: InputModel[];
  @ApiProperty({ type: TotalsModel, description: 'Over the launch and its restarts.' }) totals!: TotalsModel;
  @ApiProperty({ type: TotalsModel, description: 'Of this execution alone.' }) ownTotals!: TotalsModel;
  @ApiProperty({ ...orNull(text), description: 'The execution that restarted this one.' }) restartedAs!: string | null;
  @ApiProperty(progress) progress!: number | null;
  @ApiProperty(texts) warnings!: string[];
  @ApiProperty(time) createdAt!: string;
  @ApiProperty(orNull(time)) startedAt!: string | null;
  @ApiProperty(orNull(time)) endedAt!: string | null;
  @ApiProperty({ type: [StepExecutionModel] }) steps!: StepExecutionModel[];
}

@ApiSchema({ name: 'BatchJob', description: 'A job that can be launched.' })
export class JobModel implements JobDescription {
  @ApiProperty(text) name!: string;
  @ApiProperty(text) description!: string;
  @ApiProperty({ ...anyObject, description: 'A JSON Schema.' }) parameters!: JobDescription['parameters'];
  @ApiProperty(texts) identifying!: string[];
  @ApiProperty({ type: 'object', additionalProperties: { ...text, enum: ['one', 'optional', 'many'] } })
  files!: JobDescription['files'];
  @ApiProperty(texts) steps!: string[];
  @ApiProperty(flag) restartable!: boolean;
  @ApiProperty(flag) hasItems!: boolean;
  @ApiProperty(flag) checkable!: boolean;
  @ApiProperty(flag) correctable!: boolean;
  @ApiProperty(flag) undoable!: boolean;
  @ApiProperty({ type: [ColumnModel], nullable: true }) columns!: ColumnModel[] | null;
  @ApiProperty(orNull(text)) role!: string | null;
  @ApiProperty(orNull(text)) unavailable!: string | null;
}

@ApiSchema({ name: 'BatchFieldError', description: 'One thing that is wrong with a record.' })
class FieldErrorModel {
  @ApiProperty(orNull(text)) field!: string | null;
  @ApiProperty(text) message!: string;
}

@ApiSchema({ name: 'BatchRejectedRow', description: 'The cells of a rejected row, with the names of their columns.' })
class RejectedRowModel {
  @ApiProperty(texts) columns!: string[];
  @ApiProperty(texts) cells!: string[];
  @ApiProperty(text) delimiter!: string;
}

@ApiSchema({ name: 'BatchReject', description: 'A record that was skipped, and why.' })
class RejectModel {
  @ApiProperty(text) step!: string;
  @ApiProperty({ ...text, enum: ['read', 'process', 'write'] }) phase!: string;
  @ApiProperty(text) kind!: string;
  @ApiProperty(orNull(text)) file!: string | null;
  @ApiProperty(orNull(integer)) line!: number | null;
  @ApiProperty(orNull(text)) raw!: string | null;
  @ApiProperty({ type: [FieldErrorModel] }) errors!: FieldErrorModel[];
  @ApiProperty(orNull({ type: RejectedRowModel })) row!: RejectedRowModel | null;
  @ApiProperty({ ...flag, description: 'Its chunk passed the skip limit, so the totals leave it out.' })
  uncommitted!: boolean;
  @ApiProperty({ ...orNull(text), description: 'The correction that has loaded the record.' }) correctedBy!:
    string | null;
}

@ApiSchema({ name: 'BatchRejectCause', description: 'One reason for which records were rejected.' })
class RejectCauseModel implements RejectCause {
  @ApiProperty(orNull(text)) field!: string | null;
  @ApiProperty(text) kind!: string;
  @ApiProperty({ ...text, description: 'It has … for the values in which the errors differ.' }) message!: string;
  @ApiProperty(integer) count!: number;
  @ApiProperty(orNull(integer)) firstLine!: number | null;
  @ApiProperty(orNull(text)) firstFile!: string | null;
  @ApiProperty({ ...text, description: 'The whole message of the first line.' }) example!: string;
}

@ApiSchema({ name: 'BatchScheduleRequest', description: 'When to launch a job.' })
export class ScheduleRequestModel {
  @ApiProperty(text) job!: string;
  @ApiProperty({ ...text, example: '30 2 * * *' }) cron!: string;
  @ApiPropertyOptional({ ...text, default: 'UTC' }) timeZone?: string;
  @ApiPropertyOptional(anyObject) parameters?: Record<string, Json>;
  @ApiPropertyOptional({ ...flag, default: true }) enabled?: boolean;
  @ApiPropertyOptional({ ...text, enum: [...OVERLAP_RULES], default: 'skip' }) overlap?: string;
  @ApiPropertyOptional({ ...text, enum: [...MISSED_RULES], default: 'once' }) missed?: string;
}

@ApiSchema({ name: 'BatchSchedule', description: 'A stored schedule, and what its latest tick did.' })
export class ScheduleModel implements Schedule {
  @ApiProperty(text) name!: string;
  @ApiProperty(text) job!: string;
  @ApiProperty(text) cron!: string;
  @ApiProperty(text) timeZone!: string;
  @ApiProperty(anyObject) parameters!: Schedule['parameters'];
  @ApiProperty(flag) enabled!: boolean;
  @ApiProperty({ ...text, enum: [...OVERLAP_RULES] }) overlap!: Schedule['overlap'];
  @ApiProperty({ ...text, enum: [...MISSED_RULES] }) missed!: Schedule['missed'];
  @ApiProperty({ ...text, enum: ['code', 'api'] }) source!: Schedule['source'];
  @ApiProperty(orNull(time)) nextRunAt!: string | null;
  @ApiProperty(orNull(time)) lastRunAt!: string | null;
  @ApiProperty(orNull(text)) lastExecutionId!: string | null;
  @ApiProperty(orNull({ ...status, enum: [...status.enum, null] })) lastStatus!: BatchStatus | null;
  @ApiProperty(orNull(text)) lastProblem!: string | null;
}

@ApiSchema({ name: 'BatchFollowUps', description: 'What has followed a launch, and what still can.' })
export class FollowUpsModel {
  @ApiProperty(orNull(text)) launch!: string | null;
  @ApiProperty(texts) corrections!: string[];
  @ApiProperty(orNull(text)) undo!: string | null;
  @ApiProperty({ ...orNull(text), description: 'Why it takes no correction now.' }) cannotCorrect!: string | null;
  @ApiProperty({ ...orNull(text), description: 'Why it cannot be undone now.' }) cannotUndo!: string | null;
}

@ApiSchema({ name: 'BatchTable', description: 'A table or a view.' })
class TableModel {
  @ApiProperty(text) name!: string;
}

@ApiSchema({ name: 'BatchTablePage', description: 'A page of tables, with the other places that may be asked for.' })
export class TablePageModel {
  @ApiProperty({ type: [TableModel] }) items!: TableModel[];
  @ApiProperty(orNull(text)) next!: string | null;
  @ApiProperty(texts) schemas!: string[];
  @ApiProperty(texts) dataSources!: string[];
}

@ApiSchema({ name: 'BatchProblem', description: 'Why a request was refused or failed.' })
export class ProblemModel {
  @ApiProperty(text) type!: string;
  @ApiProperty(text) title!: string;
  @ApiProperty(integer) status!: number;
  @ApiProperty(text) detail!: string;
}

/** Makes the model of one page of a list. Items without a model of their own are any objects. */
export function pageModel(name: string, itemModel?: Type): Type {
  @ApiSchema({ name })
  class PageModel {
    @ApiProperty(itemModel ? { type: [itemModel] } : { type: 'array', items: anyObject }) items!: object[];
    @ApiProperty({ ...orNull(text), description: 'The cursor of the next page, or null on the last.' }) next!:
      string | null;
  }
  return PageModel;
}

export const JobPageModel = pageModel('BatchJobPage', JobModel);
export const ExecutionPageModel = pageModel('BatchExecutionPage', ExecutionModel);
export const RejectPageModel = pageModel('BatchRejectPage', RejectModel);
export const RejectCausePageModel = pageModel('BatchRejectCausePage', RejectCauseModel);
export const FilePageModel = pageModel('BatchFilePage', FileModel);
export const SchedulePageModel = pageModel('BatchSchedulePage', ScheduleModel);
export const ItemPageModel = pageModel('BatchItemPage');
