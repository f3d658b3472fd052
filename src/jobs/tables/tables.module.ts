import { Module } from '@nestjs/common';
import { ExportByDateJob } from './export-by-date.job.js';
import { ExportTableJob } from './export-table.job.js';
import { ImportTableJob } from './import-table.job.js';

/** Provides `import-table`, `export-table` and `export-by-date`. */
@Module({ providers: [ImportTableJob, ExportTableJob, ExportByDateJob] })
export class TablesModule {}
