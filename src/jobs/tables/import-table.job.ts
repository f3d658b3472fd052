import { ApiPropertyOptional, IntersectionType } from '@nestjs/swagger';
import { IsArray, IsBoolean, IsIn, IsOptional, IsString } from 'class-validator';
import { BatchJob, FatalError, job, RecordError, type StepRun } from '../../index.js';
import { FileParameters, fileReader, JsonNumber } from '../../files.js';
import { hasTable, recordedUndo, rowClassOf, tableWriter } from '../../sql.js';
import { isBegunByFirstRelease } from './first-release.js';
import { tableOf } from './job-table.js';
import { createTableFor } from './new-table.js';
import { TableParameters } from './table-parameters.js';

class ImportTableParameters extends IntersectionType(TableParameters, FileParameters) {
  @ApiPropertyOptional({ type: String, description: 'With upsert, a row takes the place of the one with its key.' })
  @IsIn(['insert', 'upsert'])
  mode: 'insert' | 'upsert' = 'insert';

  @ApiPropertyOptional({
    type: [String],
    description: 'The key columns: the primary key by default, and that of a new table.',
  })
  @IsOptional()
  @IsArray()
  @IsString({ each: true })
  key?: string[];

  @ApiPropertyOptional({ type: Boolean, description: 'False refuses a table that does not exist, and makes none.' })
  @IsOptional()
  @IsBoolean()
  create?: boolean;

  @ApiPropertyOptional({
    type: String,
    description: 'The columns of a new table: text by default, or with infer, the types that its values have.',
  })
  @IsOptional()
  @IsIn(['text', 'infer'])
  types?: 'text' | 'infer';

  @ApiPropertyOptional({ type: Boolean, description: 'True records what an undo needs. The load takes longer.' })
  @IsOptional()
  @IsBoolean()
  undoable?: boolean;

  @ApiPropertyOptional({
    type: Boolean,
    description: "CSV: false keeps the ' that an export puts before text that a spreadsheet would run.",
  })
  @IsOptional()
  @IsBoolean()
  escapeFormulas?: boolean;

  @ApiPropertyOptional({
    type: Boolean,
    description: 'Whether a row without any value is a record. By default it is if every column takes null.',
  })
  @IsOptional()
  @IsBoolean()
  keepBlankRows?: boolean;
}

@BatchJob()
export class ImportTableJob {
  define() {
    return job('import-table', {
      description: 'Load a file into a table, converted to its column types, or into a new table',
      parameters: ImportTableParameters,
      files: { file: 'one' },
      role: 'admin',
      checkable: { tasklets: ['look', 'create'] },
      correctable: { steps: ['load'] },
    })
      .context<{ isNew: boolean }>()
      .step('look', (step) =>
        step.tasklet(async (run) => {
          const { table, schema, dataSource, mode, key, create } = run.parameters;
          const isNew = !(await hasTable(run, table, { schema, dataSource }));
          if (isNew && create === false) {
            throw new FatalError(`There is no table "${table}", and create is false.`);
          }
          if (isNew && mode === 'upsert' && !key) {
            throw new FatalError(`An upsert into the new table "${table}" needs key.`);
          }
          const name = isNew ? table : (await tableOf(run)).name;
          if (!table.endsWith(name)) {
            run.warn(`Took "${table}" for the table "${name}", whose name differs only in case.`);
          }
          run.jobContext.isNew = isNew;
        }),
      )
      .step('create', (step) =>
        step.tasklet(async (run) => {
          if (run.jobContext.isNew) {
            await createTableFor(run, run.files.file, readerOptionsOf(run));
          }
        }),
      )
      .step('load', (step) =>
        step
          .read(async (run) => {
            const partial = run.parameters.mode === 'upsert';
            const isOfText = run.jobContext.isNew && run.parameters.types !== 'infer';
            const row = isOfText ? undefined : rowClassOf(await tableOf(run), { partial });
            return fileReader(run.files.file, { ...readerOptionsOf(run), row });
          })
          .write((run) => {
            const { table, schema, dataSource, mode, key, undoable } = run.parameters;
            return tableWriter(table, {
              schema,
              dataSource,
              mode,
              key,
              undoable,
              nullAsDefault: true,
              emptyAsNull: !readerOptionsOf(run).lossless,
            });
          })
          .chunk({ size: ({ parameters }) => parameters.chunkSize })
          .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
      )
      .undo(
        recordedUndo(({ chunkSize }) => ({ chunkSize })),
        {
          cannotUndo: ({ undoable }) =>
            undoable ? undefined : 'It was launched without undoable=true, so nothing was recorded.',
        },
      );
  }
}

function readerOptionsOf(run: StepRun & { parameters: Readonly<ImportTableParameters> }) {
  const { parameters } = run;
  const keepsValues = !isBegunByFirstRelease(run);
  const exactNumber = (text: string) => new JsonNumber(text);
  return { ...parameters, exactNumber, trim: parameters.trim ?? false, lossless: parameters.lossless ?? keepsValues };
}
