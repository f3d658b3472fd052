import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsBoolean, IsIn, IsInt, IsOptional, IsString, Matches, Min, ValidateBy } from 'class-validator';
import type { ColumnMap } from '../../../../schema/row-options.js';
import { COLUMN_MAP_RULE, parseColumnMap } from '../../../../schema/rows/column-map.js';
import { dateOrderOf } from '../../../../schema/values/date-format.js';
import { normalizeEncodingName } from '../../text/decoder.js';
import { DELIMITER_RULE, delimiterNamed, QUOTES } from './csv-options.js';

/** A decorator that accepts the texts for which `lookUp` finds something. */
function IsKnown(name: string, lookUp: (text: string) => unknown, rule: string): PropertyDecorator {
  const validate = (value: unknown) => typeof value === 'string' && lookUp(value) !== undefined;
  return ValidateBy({ name, validator: { validate, defaultMessage: () => `$property ${rule}` } });
}

/**
 * The parameters that overrule what is found from a table file. Extend it in a job's parameter class, and spread the
 * parameters into the reader's options: `csvReader(files.file, { ...parameters, row: EmployeeRow })`.
 */
export class CsvParameters {
  @ApiPropertyOptional({ type: String, description: 'Such as utf-8, windows-1252 or shift_jis.' })
  @IsOptional()
  @IsString()
  @IsKnown('isEncoding', normalizeEncodingName, 'must name a known encoding, such as utf-8, windows-1252 or shift_jis')
  encoding?: string;

  @ApiPropertyOptional({ type: String, description: 'What stands between cells, such as ; or tab.' })
  @IsOptional()
  @IsString()
  @IsKnown('isDelimiter', delimiterNamed, DELIMITER_RULE)
  delimiter?: string;

  @ApiPropertyOptional({ type: String, description: 'What encloses cells; none if quotes are ordinary characters.' })
  @IsOptional()
  @IsIn(QUOTES)
  quote?: string;

  @ApiPropertyOptional({ type: Number, description: 'The number of lines above the header.' })
  @IsOptional()
  @IsInt()
  @Min(0)
  skipLines?: number;

  @ApiPropertyOptional({ type: Boolean, description: 'False when the file has no header.' })
  @IsOptional()
  @IsBoolean()
  header?: boolean;

  @ApiPropertyOptional({ type: String, description: "Comma-separated column names, in place of the header's." })
  @IsOptional()
  @IsString()
  @Matches(/[^\s,]/, { message: '$property must name at least one column' })
  columns?: string;

  @ApiPropertyOptional({
    type: String,
    description: `JSON from the file's columns to the job's: {"Employee ID": "id"}.`,
  })
  @IsOptional()
  @ValidateBy({
    name: 'isColumnMap',
    validator: {
      validate: (value) => parseColumnMap(value) !== undefined,
      defaultMessage: () => `$property ${COLUMN_MAP_RULE}`,
    },
  })
  columnMap?: ColumnMap;

  @ApiPropertyOptional({ type: String, description: 'The decimal mark of numbers: a point or a comma.' })
  @IsOptional()
  @IsIn(['.', ','], { message: '$property must be "." or ","' })
  decimalSeparator?: string;

  @ApiPropertyOptional({ type: String, description: 'Such as dd/MM/yyyy, or serial for spreadsheet day numbers.' })
  @IsOptional()
  @IsString()
  @IsKnown('isDateFormat', dateOrderOf, 'must be a format such as dd/MM/yyyy, MM/dd/yyyy or yyyy-MM-dd, or "serial"')
  dateFormat?: string;

  @ApiPropertyOptional({ type: Boolean, description: 'False keeps the spaces around text that is validated.' })
  @IsOptional()
  @IsBoolean()
  trim?: boolean;
}
