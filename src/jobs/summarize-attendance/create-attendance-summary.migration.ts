import { type QueryRunner, Table } from 'typeorm';
import { textColumn } from '../../sql.js';

export class CreateAttendanceSummary {
  readonly name = 'create-attendance-summary';

  async up(runner: QueryRunner): Promise<void> {
    const columns = [
      textColumn(runner, 'instanceId', { length: '16', isPrimary: true }),
      textColumn(runner, 'studentId', { length: '255', isPrimary: true }),
      textColumn(runner, 'studentName'),
      { name: 'days', type: 'double precision' },
      { name: 'value', type: 'double precision' },
    ];
    await runner.createTable(new Table({ name: 'attendance_summary', columns }), true);
  }
}
