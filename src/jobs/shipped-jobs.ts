import type { DynamicModule, Type } from '@nestjs/common';
import { ConvertFileModule } from './convert-file/convert-file.module.js';
import { ImportClaimsModule } from './import-claims/import-claims.module.js';
import { ImportEmployeesModule } from './import-employees/import-employees.module.js';
import { MongoJobsModule } from './mongo/mongo-jobs.module.js';
import { SummarizeAttendanceModule } from './summarize-attendance/summarize-attendance.module.js';
import { TablesModule } from './tables/tables.module.js';

/** The modules of the jobs that the server runs out of the box. */
export function shippedJobs(): (Type | DynamicModule)[] {
  return [
    ImportEmployeesModule,
    ConvertFileModule,
    TablesModule,
    SummarizeAttendanceModule,
    ImportClaimsModule,
    MongoJobsModule,
  ];
}
