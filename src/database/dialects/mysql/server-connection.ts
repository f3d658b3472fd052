import type { Socket } from 'node:net';
import type { Connection, RowDataPacket } from 'mysql2';
import type { MysqlDriver } from 'typeorm/driver/mysql/MysqlDriver.js';
import type { DialectConnections, ServerConnection } from '../../server-connection.js';

/** The driver's connection, with the members that its types leave out. */
type DriverConnection = Connection & {
  readonly stream: Socket;
  readonly _command: unknown;
  readonly _released?: boolean;
};
type ConnectionClass = new (options: { config: object }) => DriverConnection;

/** Too many connections for the server, and for one user. */
const CONNECTION_LIMIT_ERRORS = [1040, 1203];
/** This error stands for every limit of an account, and its message names which. */
const USER_LIMIT_REACHED = 1226;

const WAITS_FOR_CLIENT = `(COMMAND = 'Sleep' OR
  COALESCE(STATE, '') IN ('Reading from net', 'Writing to net', 'Receiving from client', 'Sending to client'))`;
const OWN_SESSIONS = `information_schema.PROCESSLIST
  WHERE ID <> CONNECTION_ID() AND USER = (SELECT USER FROM information_schema.PROCESSLIST WHERE ID = CONNECTION_ID())`;

/** The connections of the `mysql2` driver. */
export const connections: DialectConnections = {
  isLimitReached(error) {
    const { errno = 0, message = '' } = (error ?? {}) as { errno?: number; message?: string };
    const isUserLimit = errno === USER_LIMIT_REACHED && message.includes('max_user_connections');
    return CONNECTION_LIMIT_ERRORS.includes(errno) || isUserLimit;
  },

  describerFor({ driver }) {
    const { Connection } = (driver as MysqlDriver).mysql as { Connection: ConnectionClass };
    const described = new WeakMap<object, MysqlConnection>();
    return (obtained) => {
      const connection = obtained as DriverConnection;
      if (!described.has(connection)) {
        described.set(connection, new MysqlConnection(connection, Connection));
      }
      return described.get(connection)!;
    };
  },
};

/**
 * A proxy that pools connections gives its clients ids of its own making. Behind one, any long statement of the same
 * user may be this connection's, and no session is ended.
 */
class MysqlConnection implements ServerConnection {
  constructor(
    private readonly connection: DriverConnection,
    private readonly Connection: ConnectionClass,
  ) {}

  get socket(): Socket {
    return this.connection.stream;
  }

  /** A streamed result pauses the socket while its reader is busy. */
  get isWaiting(): boolean {
    return Boolean(this.connection._command) && !this.socket.isPaused();
  }

  get isIdleInPool(): boolean {
    return this.connection._released === true;
  }

  openAnother() {
    const another = new this.Connection({ config: Object.create(this.connection.config) as object });
    another.on('error', () => {});
    const close = () => another.end(() => {});
    return { connection: new MysqlConnection(another, this.Connection), ready: another.promise().connect(), close };
  }

  async isServerWorking(observer: MysqlConnection, quietMs: number): Promise<boolean> {
    const isBehindProxy = await observer.isBehindProxy();
    const mayBeThis = isBehindProxy ? `TIME >= ${Math.floor(quietMs / 4000)}` : `ID = ${this.connection.threadId}`;
    return observer.hasRows(`SELECT 1 FROM ${OWN_SESSIONS} AND ${mayBeThis} AND NOT ${WAITS_FOR_CLIENT}`);
  }

  async endSession(observer: MysqlConnection, ageMs: number): Promise<void> {
    const { threadId } = this.connection;
    if (await observer.isBehindProxy()) {
      return;
    }
    // A restarted server counts its connections from the start again. It tells its uptime in whole seconds.
    const [[uptime]] = await observer.connection.promise().query<RowDataPacket[]>(`SHOW GLOBAL STATUS LIKE 'Uptime'`);
    const hasRestarted = Number(uptime?.Value) + 1 < ageMs / 1000;
    if (!hasRestarted && (await observer.hasRows(`SELECT 1 FROM ${OWN_SESSIONS} AND ID = ${threadId}`))) {
      await observer.connection.promise().query(`KILL ${threadId}`);
    }
  }

  private isBehindProxy(): Promise<boolean> {
    return this.hasRows(`SELECT 1 FROM DUAL WHERE CONNECTION_ID() <> ${this.connection.threadId}`);
  }

  private async hasRows(sql: string): Promise<boolean> {
    const [rows] = await this.connection.promise().query(sql);
    return (rows as unknown[]).length > 0;
  }
}
