import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AttendanceSummary } from './attendance-summary.entity.js';
import { SummarizeAttendanceJob } from './summarize-attendance.job.js';

/** Provides `summarize-attendance`. */
@Module({ imports: [TypeOrmModule.forFeature([AttendanceSummary])], providers: [SummarizeAttendanceJob] })
export class SummarizeAttendanceModule {}
