import { ApiPropertyOptional, IntersectionType, PickType } from '@nestjs/swagger';
import { IsBoolean, IsIn, IsOptional, IsString, ValidateBy } from 'class-validator';
import { type StepRun } from '../../index.js';
import { type FileSummary, CsvParameters, FILE_FORMATS, type FileFormat, type XlsxWriterOptions } from '../../files.js';
import type { ColumnKind } from '../../sql.js';
import { isBegunByFirstRelease } from './first-release.js';
import { tableOf } from './job-table.js';
import { TableParameters } from './table-parameters.js';

/** The type of a workbook's cell for each kind of column that a database may give as text, or as 0 and 1. */
const CELL_TYPES: Partial<Record<ColumnKind, NonNullable<XlsxWriterOptions<object>['columnTypes']>[string]>> = {
  decimal: 'number',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  timestamp: 'date',
  timestamptz: 'timestamptz',
};

/** How a table is read, so that its file can be imported again. */
export function readerOptionsOf(run: StepRun) {
  const keepsValues = !isBegunByFirstRelease(run);
  return { readAhead: true, moneyAsDecimal: keepsValues, bitsAsNumber: keepsValues, warnOfMixedTypes: true };
}

const HasRoomForFooter = () =>
  ValidateBy({
    name: 'hasRoomForFooter',
    validator: {
      validate: (_, args) => ['csv', 'xlsx'].includes((args?.object as ExportParameters).to),
      defaultMessage: () => '$property goes with csv and xlsx only: it would break a file of another format',
    },
  });

/** The parameters of a job that writes a table to files. */
export class ExportParameters extends IntersectionType(
  TableParameters,
  PickType(CsvParameters, ['delimiter', 'encoding']),
) {
  @ApiPropertyOptional({ type: String, description: 'The format of the files.' })
  @IsIn(FILE_FORMATS)
  to: FileFormat = 'csv';

  @ApiPropertyOptional({ type: String, description: 'A last line for each file. {count} stands for its rows.' })
  @IsOptional()
  @IsString()
  @HasRoomForFooter()
  footer?: string;

  @ApiPropertyOptional({
    type: Boolean,
    description: "CSV: false leaves out the ' before text that a spreadsheet would run.",
  })
  @IsOptional()
  @IsBoolean()
  escapeFormulas?: boolean;
}

/** What `fileWriter` needs beside the files' names. The headings are the catalog's, so an empty table has them too. */
export async function fileOptionsOf(run: StepRun & { parameters: Readonly<ExportParameters> }) {
  const keepsValues = !isBegunByFirstRelease(run);
  const { to, delimiter, encoding, footer, escapeFormulas, lossless = keepsValues } = run.parameters;
  const { name, columns, hasRowSecurity } = await tableOf(run);
  if (hasRowSecurity) {
    run.warn(`${name} has row-level security, so the export holds only the rows that this user may see.`);
  }
  return {
    format: to,
    delimiter,
    encoding,
    escapeFormulas,
    lossless,
    columns: columns.map(({ name }) => name),
    columnTypes: keepsValues ? Object.fromEntries(columns.map(({ name, kind }) => [name, CELL_TYPES[kind]])) : {},
    footer: footer && (({ count }: FileSummary) => footer.replaceAll('{count}', String(count))),
  };
}
