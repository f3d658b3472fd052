import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { BatchRequestError } from '../launch/requests/request-error.js';
import { ignoring } from '../storage/system-errors.js';

export interface DashboardPage {
  readonly html: string;
  /** The Content-Security-Policy that allows this script, this style, requests to this host, and nothing else. */
  readonly policy: string;
  readonly etag: string;
}

/** This relative path leads to the same folder from src/http and from dist/http. */
const BUNDLE_FOLDER = new URL('../../dist/dashboard/', import.meta.url);
const ICON =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20" fill="#4f5bd5">' +
  '<path d="M1 1h8v8H1zM11 1h8v8h-8zM1 11h8v8H1z"/><path d="M11 11h8v8h-8z" opacity=".35"/></svg>';

/** Builds one document with its script and style inside, so that it works below any prefix or proxy path. */
export async function readDashboardPage(): Promise<DashboardPage> {
  const [script, style] = await Promise.all([readBundle('main.js'), readBundle('main.css')]);
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Chunkwise</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${style}</style>
</head>
<body>
<noscript>The dashboard needs JavaScript.</noscript>
<div id="app"></div>
<script>${script}</script>
</body>
</html>
`;
  const policy = [
    "default-src 'none'",
    `script-src ${policyHashOf(script)}`,
    `style-src ${policyHashOf(style)}`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ];
  const etag = `"${createHash('sha256').update(html).digest('base64url')}"`;
  return { html, policy: policy.join('; '), etag };
}

async function readBundle(name: string): Promise<string> {
  const text = await readFile(new URL(name, BUNDLE_FOLDER), 'utf8').catch(ignoring('ENOENT'));
  if (!text) {
    throw new BatchRequestError('not-found', 'The dashboard has not been built. Run "npm run build".');
  }
  return text;
}

/** The source expression by which a Content-Security-Policy allows one inline script or style. */
function policyHashOf(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
