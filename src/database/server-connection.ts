import type { Socket } from 'node:net';
import type { DataSource } from 'typeorm';

/** One connection to a database server, as `ConnectionWatch` sees it. */
export interface ServerConnection {
  readonly socket: Socket;
  /** Whether a response is due, and the driver is ready to read it. */
  readonly isWaiting: boolean;
  readonly isIdleInPool: boolean;
  /** Begins one more connection with the same settings, outside the pool. Destroying its socket ends the attempt. */
  openAnother(): { readonly connection: ServerConnection; readonly ready: Promise<unknown>; close(): void };
  /**
   * Asks the server whether it is working on this connection's statement or waiting for a lock. It is not if it waits
   * for the network, or no longer knows the connection.
   * @param observer The connection to ask on.
   * @param quietMs For how long no byte has moved on this connection, at least.
   */
  isServerWorking(observer: ServerConnection, quietMs: number): Promise<boolean>;
  /**
   * Ends the session of this closed connection, if the server still has it, which frees its locks.
   * @param ageMs How long ago the connection was last seen in use. A session that is newer is another one.
   */
  endSession(observer: ServerConnection, ageMs: number): Promise<void>;
}

/** What a dialect that talks to a server knows about its driver's connections. */
export interface DialectConnections {
  /** Whether the server refused a connection because it has as many as it allows. */
  isLimitReached(error: unknown): boolean;
  /**
   * Returns the function that describes a connection of the data source, and gives the same object each time. It takes
   * what TypeORM's `obtainMasterConnection` or a query runner's `connect` resolves to.
   */
  describerFor(dataSource: DataSource): (obtained: unknown) => ServerConnection;
}
