import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A claim exactly as it stood in its file. */
@Entity('claim_audit', { synchronize: false })
export class ClaimAudit {
  @PrimaryColumn({ type: 'varchar' }) instanceId!: string;
  @PrimaryColumn({ type: 'varchar' }) claimId!: string;
  @Column({ type: 'text' }) file!: string;
  @Column({ type: 'integer' }) line!: number;
  @Column({ type: 'text' }) raw!: string;
}

@Entity('claim_service', { synchronize: false })
export class ClaimService {
  @PrimaryColumn({ type: 'varchar' }) instanceId!: string;
  @PrimaryColumn({ type: 'varchar' }) claimId!: string;
  /** The code's place in its claim, from 1. */
  @PrimaryColumn({ type: 'integer' }) position!: number;
  @Column({ type: 'text' }) serviceCode!: string;
  @Column({ type: 'text' }) memberId!: string;
  @Column({ type: 'date' }) serviceDate!: string;
}
