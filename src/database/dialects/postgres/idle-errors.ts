/**
 * Keeps an error that arrives while nobody listens to the client from ending the process. A statement that is in
 * progress still fails with it. It is idempotent.
 */
export function ignoreIdleConnectionErrors(client: NodeJS.EventEmitter): void {
  if (!client.listeners('error').includes(ignoreError)) {
    client.on('error', ignoreError);
  }
}

function ignoreError(): void {}
