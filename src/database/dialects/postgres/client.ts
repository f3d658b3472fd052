import { createRequire } from 'node:module';
import type Pg from 'pg';
import { FatalError } from '../../../core/errors.js';
import { ignoreIdleConnectionErrors } from './idle-errors.js';

/** What psql can do and the driver has no option for. */
interface ClientBehavior {
  readonly isTlsOptional: boolean;
  readonly needsChannelBinding: boolean;
}

/** The driver's connection, with the members that its types leave out. */
type NegotiatingConnection = Pg.Connection & {
  requestSsl(): void;
  attachListeners(stream: Pg.Connection['stream']): void;
};

type ConnectCallback = (error: Error | null, client?: Pg.Client) => void;

const TLS_REFUSED = 'N';
const UNTRUSTED_CERTIFICATE = /^(DEPTH_ZERO_SELF_SIGNED_CERT|SELF_SIGNED_CERT_IN_CHAIN|UNABLE_TO_(GET|VERIFY)_\w+)$/;

/** Makes the class of a pool's clients. It negotiates as the address asks, and says what to do when that fails. */
export function clientClassFor(behavior: ClientBehavior): unknown {
  const { Client } = createRequire(import.meta.url)('pg') as typeof Pg;
  return class extends Client {
    override connect(): Promise<Pg.Client>;
    override connect(callback: (error: Error) => void): void;
    override connect(callback?: (error: Error) => void): Promise<Pg.Client> | void {
      const connection = this.connection as NegotiatingConnection;
      // A server that shuts down may say so in the packet that ends the login, before the pool listens for errors.
      ignoreIdleConnectionErrors(this);
      if (behavior.isTlsOptional) {
        continueIfTlsIsRefused(this, connection);
      }
      if (behavior.needsChannelBinding) {
        requireChannelBinding(connection);
      }
      const connected = super.connect().catch((error: Error) => {
        connection.stream.destroy();
        throw withAdvice(error);
      });
      if (!callback) {
        return connected;
      }
      const respond = callback as ConnectCallback;
      connected.then((client) => respond(null, client), respond);
    }
  };
}

/** The server responds to the request for TLS with one byte, and after a refusal goes on in plain text. */
function continueIfTlsIsRefused(client: Pg.Client, connection: NegotiatingConnection): void {
  const requestSsl = connection.requestSsl.bind(connection);
  connection.requestSsl = () => {
    const { stream } = connection;
    const [driverListener] = stream.listeners('data') as [(response: Buffer) => void];
    stream.once('data', (response: Buffer) => {
      if (response.toString() !== TLS_REFUSED) {
        driverListener(response);
        return;
      }
      Object.assign(client, { enableChannelBinding: false });
      connection.attachListeners(stream);
      connection.emit('sslconnect');
    });
    stream.off('data', driverListener);
    requestSsl();
  };
}

/** Closes the connection before a password is sent, or a session begins, unless the login is bound to the TLS channel. */
function requireChannelBinding(connection: Pg.Connection): void {
  let isBound = false;
  const refuse = () => {
    const error = new FatalError('The address has channel_binding=require, but the server logs in without it.');
    connection.emit('error', error);
    connection.stream.destroy();
  };
  connection.on('authenticationCleartextPassword', refuse).on('authenticationMD5Password', refuse);
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    if (!mechanisms.includes('SCRAM-SHA-256-PLUS') || !('encrypted' in connection.stream)) {
      refuse();
    }
  });
  connection.on('authenticationSASLFinal', () => {
    isBound = true;
  });
  connection.once('readyForQuery', () => {
    if (!isBound) {
      refuse();
    }
  });
}

function withAdvice(error: Error): Error {
  const advice = adviceOn(error);
  return advice ? new FatalError(`${error.message.trim().replace(/[.:]$/, '')}. ${advice}`) : error;
}

function adviceOn({ code = '', message }: NodeJS.ErrnoException): string | undefined {
  if (UNTRUSTED_CERTIFICATE.test(code)) {
    return (
      "PostgreSQL's certificate is not trusted. Give the file of its authority as sslrootcert in the address, " +
      'or use sslmode=require without sslrootcert to encrypt with no check.'
    );
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return "Use a host name that is in PostgreSQL's certificate, or sslmode=verify-ca with sslrootcert.";
  }
  if (code === 'CERT_HAS_EXPIRED') {
    return "Renew PostgreSQL's certificate.";
  }
  if (message === 'The server does not support SSL connections') {
    return 'Turn ssl on in PostgreSQL, or put sslmode=disable in the address.';
  }
  if (/pg_hba\.conf.*(no encryption|SSL off)/.test(message)) {
    return 'If the server takes only TLS, add sslmode=require or sslmode=verify-full to the address.';
  }
  return undefined;
}
