import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Employee } from './employee.entity.js';
import { ImportEmployeesJob } from './import-employees.job.js';

/** Provides `import-employees`. */
@Module({ imports: [TypeOrmModule.forFeature([Employee])], providers: [ImportEmployeesJob] })
export class ImportEmployeesModule {}
