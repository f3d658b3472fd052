import { BatchJob, job, RecordError } from '../../index.js';
import { csvReader } from '../../files.js';
import { entityItems, entityWriter } from '../../sql.js';
import { ImportParameters } from '../chunk-parameters.js';
import { AttendanceRow, summarize } from './attendance-row.js';
import { AttendanceSummary } from './attendance-summary.entity.js';
import { CreateAttendanceSummary } from './create-attendance-summary.migration.js';

@BatchJob({ migrations: [CreateAttendanceSummary] })
export class SummarizeAttendanceJob {
  define() {
    return job('summarize-attendance', {
      description: "Add up each student's days and value, from a file ordered by student",
      parameters: ImportParameters,
      files: { file: 'one' },
      row: AttendanceRow,
      checkable: true,
      items: entityItems(AttendanceSummary, { instanceColumn: 'instanceId' }),
    }).step('summarize', (step) =>
      step
        .read(({ files, parameters }) => csvReader(files.file, { ...parameters, row: AttendanceRow }))
        .groupBy((row) => row.studentId)
        .process(summarize)
        .write(() => entityWriter(AttendanceSummary, { instanceColumn: 'instanceId' }))
        .chunk({ size: ({ parameters }) => parameters.chunkSize })
        .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
    );
  }
}
