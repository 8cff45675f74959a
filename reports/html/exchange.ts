import type { Exchange, HeaderList } from '../../schemas/result.ts';
import { wholeCommand } from '../model/finding.ts';
import { clip, some, visible } from '../model/text.ts';
import type { Detail } from './detail.ts';
import { excerptOf, type Line } from './excerpt.ts';
import { type Content, type Html, html } from './markup.ts';

function message(start: string, headers: HeaderList, body: Line[], detail: Detail): Html {
  const fields = headers.map(([name, value]) => `${name}: ${value}`);
  const head = clip(some(fields, 40, '\n'), detail.text * 2);
  const lines = body.map(({ text, marked }): Content => [marked ? html`<mark>${text}</mark>` : text, '\n']);
  const content = [html`<b>${clip(start, detail.text)}</b>`, head && `\n${head}`, lines.length > 0 && '\n\n', lines];
  return html`<pre tabindex="0">${content}</pre>`;
}

export function exchangeView({ request, response }: Exchange, path: string | undefined, detail: Detail): Html {
  const sent = request.body ? excerptOf(request.body, detail.body) : [];
  const received = response?.body ? excerptOf(response.body, detail.body, path, response.truncated) : [];
  const answer = response
    ? message(`HTTP ${response.status}`, response.headers, received, detail)
    : html`<p>No response came.</p>`;
  return html`<div class="exchange">
    <div><h5>Request</h5>${message(`${request.method} ${request.url}`, request.headers, sent, detail)}</div>
    <div><h5>Response${response?.truncated && ' (only its start was kept)'}</h5>${answer}</div></div>`;
}

export function commandView(title: string, command: string, detail: Detail): Html {
  const shown = wholeCommand(command, detail.text * 4);
  const altered = visible(shown) !== shown;
  return html`<div class="command"><h5>${title}</h5><pre>${shown}</pre>
    ${shown === command && html`<button type="button" class="copy" aria-live="polite" hidden>Copy</button>`}
    ${altered && html`<p class="muted">Unseen characters are spelt out here. result.json has the exact command.</p>`}
    </div>`;
}
