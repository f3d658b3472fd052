import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('employee')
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
