import { Module } from '@nestjs/common';
import { ConvertFileJob } from './convert-file.job.js';

@Module({ providers: [ConvertFileJob] })
export class ConvertFileModule {}
