import type { Example } from '../../schemas/result.ts';
import { clip } from '../model/text.ts';
import type { Detail } from './detail.ts';
import { commandView, exchangeView } from './exchange.ts';
import { type Html, html } from './markup.ts';
import { timelineView } from './timeline.ts';

/** The exchange that showed a passed rule. */
export function exampleView({ resource, exchange, timeline = [] }: Example, detail: Detail): Html {
  if (detail.example === 0) return html`<p class="muted">An exchange that showed it is in result.json.</p>`;
  const small = {
    ...detail,
    body: detail.example,
    text: Math.min(detail.text, detail.example / 2),
    entries: Math.min(detail.entries, Math.floor(detail.example / 100)),
  };
  return html`<details class="example"><summary>One exchange that showed it, on <code>${clip(resource, 100)}</code></summary>
    <div>${timeline.length > 0 && timelineView(timeline, small)}${commandView('Repeat the request', exchange.curl, small)}
    ${exchangeView(exchange, undefined, small)}</div></details>`;
}
