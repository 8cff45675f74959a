import { Html, html } from './markup.ts';
import { SCRIPT, SCRIPT_HASH } from './script.ts';
import { BASE } from './styles/base.ts';
import { EVIDENCE } from './styles/evidence.ts';
import { LAYOUT } from './styles/layout.ts';
import { MEDIA } from './styles/media.ts';

/** Nothing is fetched and only our own script runs, even if some text should ever escape its quoting. */
const POLICY = [
  "default-src 'none'",
  "style-src 'unsafe-inline'",
  `script-src 'sha256-${SCRIPT_HASH}'`,
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

export function page(title: string, body: Html, { hasFilters = true } = {}): string {
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1"><meta name="referrer" content="no-referrer">
    <title>${title}</title><style>${new Html(BASE + LAYOUT + EVIDENCE + MEDIA)}</style></head>
    <body>${body}${hasFilters && html`<script>${new Html(SCRIPT)}</script>`}</body></html>
    `.source;
}
