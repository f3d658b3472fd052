import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Its migration alone makes the table, even in a host that synchronises its own. */
@Entity('employee', { synchronize: false })
export class Employee {
  /** Keeps launches apart: an id is unique within one launch and its restarts. */
  @PrimaryColumn({ type: 'varchar' }) instanceId!: string;
  @PrimaryColumn({ type: 'varchar' }) id!: string;
  @Column({ type: 'text' }) name!: string;
  @Column({ type: 'text' }) city!: string;
  @Column({ type: 'text' }) designation!: string;
  @Column({ type: 'integer' }) joiningYear!: number;
  @Column({ type: 'integer', nullable: true }) terminationYear!: number | null;
  @Column({ type: 'integer', nullable: true }) tenure!: number | null;
}
