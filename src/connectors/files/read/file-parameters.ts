import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsIn, IsOptional, IsString } from 'class-validator';
import { CsvParameters } from '../formats/csv/csv-parameters.js';
import { FILE_FORMATS, type FileFormat } from '../formats/format-table.js';

/** The parameters that override what `fileReader` finds from a file. Extend it, and spread them into its options. */
export class FileParameters extends CsvParameters {
  @ApiPropertyOptional({
    type: String,
    description: 'The format of the input file. xlsx stands for xls, xlsb and ods too.',
  })
  @IsOptional()
  @IsIn(FILE_FORMATS)
  format?: FileFormat;

  @ApiPropertyOptional({ type: String, description: "Workbooks: the sheet's name, or its place from 1." })
  @IsOptional()
  @IsString()
  sheet?: string;

  @ApiPropertyOptional({ type: String, description: 'JSON: the keys that lead to the records, such as data.items.' })
  @IsOptional()
  @IsString()
  arrayPath?: string;

  @ApiPropertyOptional({ type: String, description: "XML: the name of the records' element." })
  @IsOptional()
  @IsString()
  recordElement?: string;
}
