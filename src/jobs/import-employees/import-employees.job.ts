import { IntersectionType } from '@nestjs/swagger';
import { BatchJob, job, RecordError } from '../../index.js';
import { FileParameters, fileReader } from '../../files.js';
import { entityItems, entityUndo, entityWriter } from '../../sql.js';
import { ChunkParameters } from '../chunk-parameters.js';
import { CreateEmployee } from './create-employee.migration.js';
import { EMPLOYEE_READER_OPTIONS, toEmployee } from './employee-row.js';
import { Employee } from './employee.entity.js';

class ImportEmployeesParameters extends IntersectionType(ChunkParameters, FileParameters) {}

@BatchJob({ migrations: [CreateEmployee] })
export class ImportEmployeesJob {
  define() {
    return job('import-employees', {
      description: 'Load a table of employees, and work out their tenure',
      parameters: ImportEmployeesParameters,
      files: { file: 'one' },
      ...EMPLOYEE_READER_OPTIONS,
      checkable: true,
      correctable: true,
      items: entityItems(Employee, { instanceColumn: 'instanceId' }),
    })
      .step('load', (step) =>
        step
          .read(({ files, parameters }) => fileReader(files.file, { ...parameters, ...EMPLOYEE_READER_OPTIONS }))
          .process(toEmployee)
          .write(() => entityWriter(Employee, { instanceColumn: 'instanceId' }))
          .chunk({ size: ({ parameters }) => parameters.chunkSize })
          .skip({ on: [RecordError], limit: ({ parameters }) => parameters.skipLimit }),
      )
      .undo(entityUndo(Employee, { instanceColumn: 'instanceId', step: 'load' }));
  }
}
