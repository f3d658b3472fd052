import type { DataSource } from 'typeorm';

/** What differs between servers, and is looked up once. */
export interface Server {
  readonly isMariaDb: boolean;
  /** Such as 80019 for 8.0.19. */
  readonly version: number;
  readonly maxPacketBytes: number;
  /** The binary log holds statements, not rows. */
  readonly logsStatements: boolean;
  /** The time zone that a new session has, as a name or an offset. */
  readonly zone: string;
  /** The zone that the setting SYSTEM stands for. */
  readonly systemZone: string;
}

const SERVER_QUERY = `
  SELECT VERSION() AS version, @@max_allowed_packet AS packet, @@log_bin AND @@binlog_format = 'STATEMENT' AS statements,
    IF(@@time_zone = 'SYSTEM', @@system_time_zone, @@time_zone) AS zone, @@system_time_zone AS systemZone
  LIMIT 1`;

const servers = new WeakMap<DataSource, Server>();

/** Looks the server up. It must run before any session is changed. */
export async function inspectServer(dataSource: DataSource): Promise<void> {
  if (servers.has(dataSource)) {
    return;
  }
  const [row] =
    await dataSource.query<[Record<'version' | 'packet' | 'statements' | 'zone' | 'systemZone', string>]>(SERVER_QUERY);
  const [major = 0, minor = 0, patch = 0] = row.version.split('.').map((part) => parseInt(part, 10));
  servers.set(dataSource, {
    isMariaDb: row.version.includes('MariaDB'),
    version: major * 10_000 + minor * 100 + patch,
    maxPacketBytes: Number(row.packet),
    logsStatements: Number(row.statements) === 1,
    zone: row.zone,
    systemZone: row.systemZone,
  });
}

/** The server behind a data source that has been prepared. */
export function serverOf(dataSource: DataSource): Server {
  return servers.get(dataSource)!;
}
