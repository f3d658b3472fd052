import { Module } from '@nestjs/common';
import { ConvertFileJob } from './convert-file.job.js';

/** Provides `convert-file`. */
@Module({ providers: [ConvertFileJob] })
export class ConvertFileModule {}
