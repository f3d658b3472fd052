import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsBoolean, IsNotEmpty, IsOptional, IsString, Matches } from 'class-validator';
import { ChunkParameters } from '../chunk-parameters.js';

/** Names a table. A launch can choose among the configured databases, but gives neither an address nor SQL. */
export class TableParameters extends ChunkParameters {
  @ApiProperty({ type: String, description: "The table's name, or schema.name." })
  @IsString()
  @IsNotEmpty()
  @Matches(/^(?!chunkwise_)/iu, {
    message: "$property must not begin with chunkwise_: those tables are the job repository's",
  })
  @Matches(/^[^\0]*$/, { message: '$property must not hold a null character' })
  table!: string;

  @ApiPropertyOptional({ type: String, description: "PostgreSQL's schema or MySQL's database." })
  @IsOptional()
  @IsString()
  @Matches(/^(?!(mysql|information_schema|performance_schema|pg_catalog)$)/iu, {
    message: "$property must not be one of the database's own",
  })
  @Matches(/^[^\0]*$/, { message: '$property must not hold a null character' })
  schema?: string;

  @ApiPropertyOptional({ type: String, description: "A name from DATA_SOURCES. By default the server's own database." })
  @IsOptional()
  @IsString()
  dataSource?: string;

  @ApiPropertyOptional({ type: Boolean, description: 'False treats empty text and null alike in the file.' })
  @IsOptional()
  @IsBoolean()
  lossless?: boolean;
}
