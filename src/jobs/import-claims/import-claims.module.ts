import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ClaimAudit, ClaimService } from './claim.entities.js';
import { ImportClaimsJob } from './import-claims.job.js';

/** Provides `import-claims`. */
@Module({ imports: [TypeOrmModule.forFeature([ClaimAudit, ClaimService])], providers: [ImportClaimsJob] })
export class ImportClaimsModule {}
