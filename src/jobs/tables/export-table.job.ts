import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsArray, IsOptional, IsString, Matches } from 'class-validator';
import { BatchJob, FatalError, job, RecordError } from '../../index.js';
import { fileWriter } from '../../files.js';
import { tableReader } from '../../sql.js';
import { SftpTargets, sftpUpload } from '../../sftp.js';
import { ExportParameters, fileOptionsOf, readerOptionsOf } from './export-parameters.js';
import { columnNameOf } from './job-table.js';

class ExportTableParameters extends ExportParameters {
  @ApiPropertyOptional({ type: String, description: 'A column. Each of its values gets a file.' })
  @IsOptional()
  @IsString()
  splitBy?: string;

  @ApiPropertyOptional({ type: String, description: "The files' names, with {table}, {value} and {to} filled in." })
  @IsOptional()
  @IsString()
  @Matches(/^(?:[^{}]|\{(?:table|value|to)\})+$/, {
    message: '$property may hold only {table}, {value} and {to} in braces',
  })
  fileName?: string;

  @ApiPropertyOptional({ type: [String], description: 'Names of configured SFTP targets to send the files to.' })
  @IsOptional()
  @IsArray()
  @IsString({ each: true })
  deliverTo?: string[];
}

@BatchJob()
export class ExportTableJob {
  define() {
    return job('export-table', {
      description: 'Write a table or a view to one file, or to one for each value of a column',
      parameters: ExportTableParameters,
      role: 'admin',
    })
      .step('export', (step) =>
        step
          .read((run) => {
            const { table, schema, dataSource } = run.parameters;
            return tableReader(table, { schema, dataSource, ...readerOptionsOf(run) });
          })
          .write(async (run) => {
            // The targets' names are checked now, so that a wrong one fails before a long export and not after it.
            for (const name of run.parameters.deliverTo ?? []) {
              run.resolve(SftpTargets).check(name);
            }
            const options = await fileOptionsOf(run);
            return fileWriter({ ...options, name: fileNameOf(run.parameters, options.columns) });
          })
          .chunk({ size: ({ parameters }) => parameters.chunkSize })
          .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
      )
      .step('deliver', (step) => step.tasklet((run) => sftpUpload({ to: run.parameters.deliverTo ?? [] })(run)));
  }
}

/** The name of the one output file or, with `splitBy`, a function that names the file for each row. */
function fileNameOf({ table, to, splitBy, fileName }: Readonly<ExportTableParameters>, columns: readonly string[]) {
  const template = fileName ?? (splitBy ? '{value}.{to}' : '{table}.{to}');
  const fill = (value: string) =>
    template.replace(/\{(\w+)\}/g, (_, name: 'table' | 'to' | 'value') => ({ table, to, value })[name]);
  if (template.includes('{value}') !== Boolean(splitBy)) {
    throw new FatalError('fileName takes {value} if, and only if, there is splitBy.');
  }
  if (!splitBy) {
    return fill('');
  }
  const column = columnNameOf(columns, splitBy);
  if (!columns.includes(column)) {
    throw new FatalError(`${table} has no column "${splitBy}". It has: ${columns.join(', ')}.`);
  }
  return (row: Record<string, unknown>) => {
    const value = row[column] as string | number | Buffer | null;
    const text = Buffer.isBuffer(value) ? value.toString('hex') : String(value ?? '');
    return fill(text || '(empty)');
  };
}
