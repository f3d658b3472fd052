import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { ConvertFileModule } from './convert-file/convert-file.module.js';
import { ImportClaimsModule } from './import-claims/import-claims.module.js';
import { ImportEmployeesModule } from './import-employees/import-employees.module.js';
import { ImportEmployeesMongoJob } from './mongo/import-employees-mongo.job.js';
import { MongoJobsModule } from './mongo/mongo-jobs.module.js';
import { UploadOrdersJob } from './mongo/upload-orders.job.js';
import { SummarizeAttendanceModule } from './summarize-attendance/summarize-attendance.module.js';
import { ExportByDateJob } from './tables/export-by-date.job.js';
import { ExportTableJob } from './tables/export-table.job.js';
import { ImportTableJob } from './tables/import-table.job.js';
import { TablesModule } from './tables/tables.module.js';

interface ShippedJob {
  readonly name: string;
  readonly module: Type;
  /** For a job whose module has other jobs too: the provider that serves it alone. */
  readonly provider?: Type;
}

const SHIPPED_JOBS: readonly ShippedJob[] = [
  { name: 'import-employees', module: ImportEmployeesModule },
  { name: 'convert-file', module: ConvertFileModule },
  { name: 'import-table', module: TablesModule, provider: ImportTableJob },
  { name: 'export-table', module: TablesModule, provider: ExportTableJob },
  { name: 'export-by-date', module: TablesModule, provider: ExportByDateJob },
  { name: 'summarize-attendance', module: SummarizeAttendanceModule },
  { name: 'import-claims', module: ImportClaimsModule },
  { name: 'import-employees-mongo', module: MongoJobsModule, provider: ImportEmployeesMongoJob },
  { name: 'upload-orders', module: MongoJobsModule, provider: UploadOrdersJob },
];

export const SHIPPED_JOB_NAMES = SHIPPED_JOBS.map(({ name }) => name);

/** Holds the jobs that are served without the others of their module. */
@Module({})
class ChosenJobsModule {}

/** The modules that provide these of the jobs that come with the server. */
export function shippedJobs(names: readonly string[] = SHIPPED_JOB_NAMES): (Type | DynamicModule)[] {
  const chosen = SHIPPED_JOBS.filter(({ name }) => names.includes(name));
  const partialModules = new Set(SHIPPED_JOBS.filter((job) => !chosen.includes(job)).map(({ module }) => module));
  const wholeModules = new Set(chosen.map(({ module }) => module).filter((module) => !partialModules.has(module)));
  const providers = chosen.filter(({ module }) => partialModules.has(module)).flatMap(({ provider }) => provider ?? []);
  return providers.length > 0 ? [...wholeModules, { module: ChosenJobsModule, providers }] : [...wholeModules];
}
