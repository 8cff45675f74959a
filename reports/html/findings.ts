import type { Finding, Result } from '../../schemas/result.ts';
import { replayCommand } from '../model/facts.ts';
import { factsOfFinding, newFirst } from '../model/finding.ts';
import { clip, plural } from '../model/text.ts';
import type { Detail } from './detail.ts';
import { commandView, exchangeView } from './exchange.ts';
import { graphView } from './graph.ts';
import { type Content, type Html, html } from './markup.ts';
import { factList } from './parts.ts';
import { timelineView } from './timeline.ts';

function evidenceOf({ exchange, timeline = [], graph, path }: Finding, detail: Detail): Content {
  return [
    graph && graphView(graph, detail),
    timeline.length > 0 && timelineView(timeline, detail),
    exchange && [commandView('Repeat the request', exchange.curl, detail), exchangeView(exchange, path, detail)],
  ];
}

function findingView(finding: Finding, withEvidence: boolean, result: Result, detail: Detail): Html {
  const { resource, message, count, known, exchange, timeline, case: fuzz } = finding;
  const facts = factsOfFinding(finding);
  const body: Content[] = [
    facts.length > 0 && factList(facts, detail.text),
    fuzz && commandView('Replay the case, from the folder of this report', replayCommand(fuzz, result), detail),
    (exchange || timeline) &&
      (withEvidence ? evidenceOf(finding, detail) : html`<p class="muted">Its evidence is in result.json.</p>`),
  ];
  const tags = [count > 1 && `seen ${count} times`, known && 'known'];
  const headline = html`<code>${clip(resource, 100)}</code> ${clip(message, detail.text)}
    ${tags.map((tag) => tag && html`<span class="tag">${tag}</span> `)}`;
  if (!body.some(Boolean)) return html`<p class="finding">${headline}</p>`;
  return html`<details class="finding"><summary>${headline}</summary><div>${body}</div></details>`;
}

export function findingsView(findings: Finding[], result: Result, detail: Detail): Html {
  const shown = newFirst(findings).slice(0, detail.findings);
  const rest = findings.length - shown.length;
  return html`${shown.map((finding, index) => findingView(finding, index < detail.evidence, result, detail))}
    ${rest > 0 && html`<p class="muted">${plural(rest, 'more finding is', 'more findings are')} in result.json.</p>`}`;
}
