import { ApiProperty, ApiPropertyOptional, IntersectionType } from '@nestjs/swagger';
import { IsBoolean, IsIn } from 'class-validator';
import { FileParameters, WRITABLE_FORMATS, type WritableFormat } from '../../index.js';
import { ChunkParameters } from '../chunk-parameters.js';

export class ConvertParameters extends IntersectionType(ChunkParameters, FileParameters) {
  @ApiProperty({ type: String, description: 'The format to write.' })
  @IsIn(WRITABLE_FORMATS)
  to!: WritableFormat;

  @ApiPropertyOptional({ type: Boolean, description: "CSV: puts ' before text that a spreadsheet would run." })
  @IsBoolean()
  escapeFormulas: boolean = true;
}
