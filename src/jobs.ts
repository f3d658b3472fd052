export { ConvertFileModule } from './jobs/convert-file/convert-file.module.js';
export { ImportEmployeesModule } from './jobs/import-employees/import-employees.module.js';
export { MongoJobsModule } from './jobs/mongo/mongo-jobs.module.js';
