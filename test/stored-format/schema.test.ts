import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { expect, test } from 'vitest';
import { CommitRecord } from '../../src/connectors/sql/write/commit-record.js';
import { connectionOptions } from '../../src/database/connection-options.js';
import { Database } from '../../src/database/database.js';
import { migrate } from '../../src/database/migrate.js';
import { CreateClaims } from '../../src/jobs/import-claims/create-claims.migration.js';
import { CreateEmployee } from '../../src/jobs/import-employees/create-employee.migration.js';
import { CreateAttendanceSummary } from '../../src/jobs/summarize-attendance/create-attendance-summary.migration.js';
import { CreateRepository } from '../../src/repository/migrations/create-repository.js';
import { afterFile, describeEachDatabase } from '../support/databases.js';

// No snapshot, which `--update` would rewrite. A change to a table is a new migration, and leaves these files alone.
const RELEASED = [CreateRepository, CreateEmployee, CreateAttendanceSummary, CreateClaims];

/** Each row is a line. */
const CATALOG = {
  sqlite: [`SELECT sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY tbl_name, type DESC, name`],
  postgres: [
    `SELECT concat_ws(' ', table_name || '.' || column_name, data_type, character_maximum_length, collation_name,
       CASE is_nullable WHEN 'NO' THEN 'not null' END, 'default ' || column_default, 'identity ' || identity_generation)
     FROM information_schema.columns WHERE table_schema = 'public' ORDER BY table_name, ordinal_position`,
    `SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' ORDER BY tablename, indexname`,
    `SELECT conrelid::regclass || ' ' || pg_get_constraintdef(oid) COLLATE "C" AS line
     FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n' ORDER BY line`,
  ],
  mysql: [
    // Where a table leaves the collation to the server, it is no part of the format. MySQL 8 lists no display width.
    `SELECT CONCAT_WS(' ', CONCAT(table_name, '.', column_name),
       CASE column_type WHEN 'bigint' THEN 'bigint(20)' WHEN 'int' THEN 'int(11)' ELSE column_type END,
       NULLIF(collation_name, @@collation_database),
       IF(is_nullable = 'NO', 'not null', NULL), CONCAT('default ', NULLIF(column_default, 'NULL')), NULLIF(extra, ''))
     FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY BINARY table_name, ordinal_position`,
    `SELECT CONCAT(table_name, IF(non_unique, ' index ', ' unique '), index_name, ' (',
       GROUP_CONCAT(CONCAT_WS(' ', column_name, sub_part) ORDER BY seq_in_index SEPARATOR ', '), ')')
     FROM information_schema.statistics WHERE table_schema = DATABASE()
     GROUP BY table_name, index_name, non_unique ORDER BY BINARY table_name, BINARY index_name`,
    `SELECT CONCAT(table_name, ' references ', referenced_table_name, ' on delete ', delete_rule)
     FROM information_schema.referential_constraints WHERE constraint_schema = DATABASE() ORDER BY BINARY constraint_name`,
  ],
};

describeEachDatabase('the released migrations', ({ kind, create }) => {
  test('make the tables that they made when they were released', async () => {
    const dataSource = new DataSource(connectionOptions(await create()));
    const database = await Database.open(dataSource);
    afterFile(() => dataSource.destroy());
    const lines = await migrate(database, 'released', RELEASED);
    // It makes the one table that no migration does.
    await CommitRecord.claim(database, 'stream', 0);

    for (const query of CATALOG[kind]) lines.push(...(await dataSource.query(query)).flatMap(Object.values));
    expect(`${lines.join('\n')}\n`).toBe(readFileSync(join(import.meta.dirname, `schemas/${kind}.txt`), 'utf8'));
  });
});
