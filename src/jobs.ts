export { ConvertFileModule } from './jobs/convert-file/convert-file.module.js';
export { ImportClaimsModule } from './jobs/import-claims/import-claims.module.js';
export { ImportEmployeesModule } from './jobs/import-employees/import-employees.module.js';
export { MongoJobsModule } from './jobs/mongo/mongo-jobs.module.js';
export { SummarizeAttendanceModule } from './jobs/summarize-attendance/summarize-attendance.module.js';
export { TablesModule } from './jobs/tables/tables.module.js';
