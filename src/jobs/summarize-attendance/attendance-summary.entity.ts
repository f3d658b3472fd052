import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('attendance_summary', { synchronize: false })
export class AttendanceSummary {
  @PrimaryColumn({ type: 'varchar' }) instanceId!: string;
  @PrimaryColumn({ type: 'varchar' }) studentId!: string;
  @Column({ type: 'text' }) studentName!: string;
  @Column({ type: 'double precision' }) days!: number;
  @Column({ type: 'double precision' }) value!: number;
}
