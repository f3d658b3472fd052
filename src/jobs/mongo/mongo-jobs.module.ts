import { Module } from '@nestjs/common';
import { ImportEmployeesMongoJob } from './import-employees-mongo.job.js';
import { UploadOrdersJob } from './upload-orders.job.js';

/** The jobs `import-employees-mongo` and `upload-orders`. They use the connection of `MongooseModule.forRoot`. */
@Module({ providers: [ImportEmployeesMongoJob, UploadOrdersJob] })
export class MongoJobsModule {}
