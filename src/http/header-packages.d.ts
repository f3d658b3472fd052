// These packages ship no types. Only what downloads.ts uses is declared.

declare module 'accepts' {
  import type { IncomingMessage } from 'node:http';
  export default function accepts(request: IncomingMessage): { type(offered: string[]): string | false };
}

declare module 'mime-types' {
  export function contentType(typeOrExtension: string): string | false;
}

declare module 'vary' {
  import type { ServerResponse } from 'node:http';
  export default function vary(response: ServerResponse, field: string): void;
}
