import { ApiPropertyOptional, IntersectionType } from '@nestjs/swagger';
import { IsInt, IsOptional, Max, Min } from 'class-validator';
import { CsvParameters } from '../files.js';

/** The parameters that every shipped job with a chunk step takes. */
export class ChunkParameters {
  @ApiPropertyOptional({ type: Number, description: 'Records in one commit. By default what suits the target.' })
  @IsOptional()
  @IsInt()
  @Min(1)
  @Max(1_000_000)
  chunkSize?: number;

  @ApiPropertyOptional({ type: Number, description: 'Bad records that may be rejected before the job fails.' })
  @IsInt()
  @Min(0)
  skipLimit: number = 100;
}

/** The parameters of a shipped job that reads a table file. */
export class ImportParameters extends IntersectionType(ChunkParameters, CsvParameters) {}
