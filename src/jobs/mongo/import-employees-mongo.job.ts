import { Inject, Optional } from '@nestjs/common';
import { ApiPropertyOptional } from '@nestjs/swagger';
import { IsInt, Max, Min } from 'class-validator';
import { BatchJob, job, RecordError } from '../../index.js';
import { csvRanges, csvReader } from '../../files.js';
import { mongoItems, mongoWriter } from '../../mongo.js';
import { ImportParameters } from '../chunk-parameters.js';
import { EMPLOYEE_READER_OPTIONS, toEmployee } from '../import-employees/employee-row.js';
import { MONGO_CONNECTION, NEEDS_MONGO } from './mongo-connection.js';

class PartitionedImportParameters extends ImportParameters {
  @ApiPropertyOptional({ type: Number, description: 'The number of ranges that the file is split into.' })
  @IsInt()
  @Min(1)
  @Max(64)
  partitions: number = 4;
}

const collection = 'employees';
// The first index rejects a repeated id, whichever range it is in. The second is for listing a launch's items.
const indexes = [{ key: { instanceId: 1, id: 1 }, unique: true }, { key: { instanceId: 1, _id: 1 } }] as const;

@BatchJob()
export class ImportEmployeesMongoJob {
  constructor(@Optional() @Inject(MONGO_CONNECTION) private readonly connection?: object) {}

  define() {
    return job('import-employees-mongo', {
      description: 'Split a table of employees into ranges, and load them into MongoDB side by side',
      parameters: PartitionedImportParameters,
      files: { file: 'one' },
      ...EMPLOYEE_READER_OPTIONS,
      items: mongoItems({ collection, convert: ({ _id, ...employee }) => employee }),
      unavailable: this.connection ? undefined : NEEDS_MONGO,
    }).step('load', (step) =>
      step
        .partition(
          ({ files, parameters }) =>
            csvRanges(files.file, parameters.partitions, { ...parameters, ...EMPLOYEE_READER_OPTIONS }),
          { concurrency: ({ parameters }) => Math.min(parameters.partitions, 8) },
        )
        .read(({ files, parameters, partition }) =>
          csvReader(files.file, { ...parameters, ...EMPLOYEE_READER_OPTIONS, range: partition }),
        )
        .process((row, { instanceId }) => ({ ...toEmployee(row), instanceId }))
        .write(() => mongoWriter({ collection, indexes }))
        .chunk({ size: ({ parameters }) => parameters.chunkSize })
        .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
    );
  }
}
