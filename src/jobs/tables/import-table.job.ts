import { ApiPropertyOptional, IntersectionType } from '@nestjs/swagger';
import { IsArray, IsBoolean, IsIn, IsOptional, IsString } from 'class-validator';
import { BatchJob, FatalError, job, RecordError } from '../../index.js';
import { fileColumns, FileParameters, fileReader, JsonNumber } from '../../files.js';
import { createTextTable, hasTable, rowClassOf, tableWriter } from '../../sql.js';
import { tableOf } from './job-table.js';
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
      description: 'Load a file into a table, converted to its column types, or into a new table of text columns',
      parameters: ImportTableParameters,
      files: { file: 'one' },
      role: 'admin',
      checkable: { tasklets: ['look', 'create'] },
    })
      .context<{ isNew: boolean }>()
      .step('look', (step) =>
        step.tasklet(async (run) => {
          const { table, schema, dataSource, mode, key } = run.parameters;
          const isNew = !(await hasTable(run, table, { schema, dataSource }));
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
          const { table, schema, dataSource, key: primaryKey } = run.parameters;
          if (!run.jobContext.isNew) {
            return;
          }
          const columns = await fileColumns(run, run.files.file, readerOptionsOf(run.parameters));
          await createTextTable(run, table, columns, { schema, dataSource, primaryKey });
          const { name } = await tableOf(run);
          const hint = name.includes('.')
            ? ' The dot is part of its name, since no schema goes by what is before it.'
            : '';
          const verb = run.check ? 'A launch would make' : 'Made';
          run.warn(`${verb} the new table "${name}", of text columns, because there was none of that name.${hint}`);
        }),
      )
      .step('load', (step) =>
        step
          .read(async (run) => {
            const partial = run.parameters.mode === 'upsert';
            const row = run.jobContext.isNew ? undefined : rowClassOf(await tableOf(run), { partial });
            const exactNumber = (text: string) => new JsonNumber(text);
            return fileReader(run.files.file, { ...readerOptionsOf(run.parameters), row, exactNumber });
          })
          .write(({ parameters: { table, schema, dataSource, mode, key, lossless } }) =>
            tableWriter(table, { schema, dataSource, mode, key, nullAsDefault: true, emptyAsNull: lossless === false }),
          )
          .chunk({ size: ({ parameters }) => parameters.chunkSize })
          .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
      );
  }
}

function readerOptionsOf(parameters: Readonly<ImportTableParameters>) {
  return { ...parameters, trim: parameters.trim ?? false, lossless: parameters.lossless ?? true };
}
