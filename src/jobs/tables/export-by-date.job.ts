import { ApiProperty } from '@nestjs/swagger';
import { IsNotEmpty, IsString } from 'class-validator';
import { BatchJob, job, type JobRun, RecordError } from '../../index.js';
import { fileWriter } from '../../files.js';
import { dayRange, distinctDays, tableReader } from '../../sql.js';
import { ExportParameters, fileOptionsOf, readerOptionsOf } from './export-parameters.js';
import { columnNameOf, tableOf } from './job-table.js';

class ExportByDateParameters extends ExportParameters {
  @ApiProperty({ type: String, description: 'A column of dates, timestamps, or text that begins like 2026-01-31.' })
  @IsString()
  @IsNotEmpty()
  dateColumn!: string;
}

@BatchJob()
export class ExportByDateJob {
  define() {
    return job('export-by-date', {
      description: 'Write a table or a view to one file for each day',
      parameters: ExportByDateParameters,
      role: 'admin',
    })
      .context<{ days: (string | null)[] }>()
      .step('find-dates', (step) =>
        step.tasklet(async (run) => {
          const { table, schema, dataSource } = run.parameters;
          const column = await dateColumnOf(run);
          run.jobContext.days = await distinctDays(run, table, { schema, dataSource, column });
        }),
      )
      .step('export', (step) =>
        step
          .forEach(({ jobContext }) => jobContext.days ?? [])
          .read(async (run) => {
            const { table, schema, dataSource } = run.parameters;
            const range = dayRange(await dateColumnOf(run), run.partition);
            return tableReader(table, { schema, dataSource, range, ...readerOptionsOf(run) });
          })
          .write(async (run) =>
            fileWriter({ ...(await fileOptionsOf(run)), name: `${run.partition ?? 'undated'}.${run.parameters.to}` }),
          )
          .chunk({ size: ({ parameters }) => parameters.chunkSize })
          .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
      );
  }
}

async function dateColumnOf(run: JobRun & { parameters: Readonly<ExportByDateParameters> }): Promise<string> {
  const { columns } = await tableOf(run);
  return columnNameOf(
    columns.map(({ name }) => name),
    run.parameters.dateColumn,
  );
}
