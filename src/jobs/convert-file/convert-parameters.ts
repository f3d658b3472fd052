import { ApiProperty, ApiPropertyOptional, IntersectionType } from '@nestjs/swagger';
import { IsBoolean, IsIn, IsOptional } from 'class-validator';
import { FileParameters, FILE_FORMATS, type FileFormat } from '../../files.js';
import { ChunkParameters } from '../chunk-parameters.js';

export class ConvertParameters extends IntersectionType(ChunkParameters, FileParameters) {
  @ApiProperty({ type: String, description: 'The format to write.' })
  @IsIn(FILE_FORMATS)
  to!: FileFormat;

  @ApiPropertyOptional({ type: Boolean, description: "CSV: puts ' before text that a spreadsheet would run." })
  @IsBoolean()
  escapeFormulas: boolean = true;

  @ApiPropertyOptional({ type: Boolean, description: 'True tells null from empty text in CSV, XML and xlsx too.' })
  @IsOptional()
  @IsBoolean()
  lossless?: boolean;
}
