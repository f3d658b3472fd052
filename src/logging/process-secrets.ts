import { Secrets } from '../core/secrets.js';

// The console and the tracer belong to the whole process, and a run's code may log after its application has closed.
// So these are the secrets of every application that the process has started.
const values = new Set<string>();
let secrets = new Secrets([]);

export function addProcessSecrets(added: readonly string[]): void {
  for (const value of added) {
    values.add(value);
  }
  secrets = new Secrets([...values]);
}

/** Hides the secrets in text for the console or a span. */
export function redactProcessSecrets(text: string): string {
  return secrets.redact(text);
}
