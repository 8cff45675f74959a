import type { ResourceResult, Result } from '../../schemas/result.ts';
import { exercisedFacts } from '../model/facts.ts';
import { outcomeOf, WORDS } from '../model/outcome.ts';
import { anchorOf, clip } from '../model/text.ts';
import { isFiltered, isIncomplete } from '../model/verdict.ts';
import { type Assessment, assess, STANDINGS } from '../rfc6708/assess.ts';
import type { Detail } from './detail.ts';
import { findingsView } from './findings.ts';
import { type Html, html } from './markup.ts';
import { badge, columnHeads, factList, sign } from './parts.ts';

export function datasetView(result: Result, detail: Detail): Html | undefined {
  if (!result.dataset) return undefined;
  const { status, reason, findings } = result.dataset;
  return html`<section id="dataset"><h2>Data set ${badge(status)}</h2>
    <p>Whether the server holds the agreed data. ${reason && clip(reason, detail.text)}</p>
    ${findingsView(findings, result, detail)}</section>`;
}

function decider({ id, result }: Assessment['deciders'][number]): Html {
  if (!result) return html`<li class="muted"><code>${id}</code> not run</li>`;
  const outcome = outcomeOf(result);
  return html`<li class="${outcome}">${sign(outcome)} <a href="#${anchorOf(id)}"><code>${id}</code></a>
    <span class="${outcome === 'pass' ? 'spoken' : 'muted'}">${WORDS[outcome]}</span></li>`;
}

export function goalsView(result: Result): Html {
  const assessments = assess(result);
  const totals = Object.entries(STANDINGS).map(([standing, tone]) => {
    return badge(tone, `${assessments.filter((entry) => entry.standing === standing).length} ${standing}`);
  });
  const row = ({ goal, standing, remark, deciders }: Assessment): Html => html`<tr id="${goal.id}">
    <th scope="row">${goal.id}</th><td>${goal.summary}</td><td>${badge(STANDINGS[standing], standing)}</td>
    <td>${deciders.length > 0 && html`<ul>${deciders.map(decider)}</ul>`}<span class="muted">${remark}</span></td></tr>`;
  const narrowed = isIncomplete(result) || isFiltered(result);
  return html`<section id="rfc6708"><h2>RFC 6708 <span class="muted">What ALTO set out to do</span></h2>
    <p>RFC 6708 sets goals for the protocol, not rules for a server. Each is traced here to the requirements that show
    whether this server delivers it. ${narrowed && html`<b>This run did not cover everything, so neither does the table.</b>`}</p>
    <p class="legend">${totals}</p><table class="grid goals">${columnHeads(['Goal', 'In short', 'Result', 'Decided by'])}
    <tbody>${assessments.map(row)}</tbody></table></section>`;
}

export function resourcesView({ resources }: Result, detail: Detail): Html | false {
  // What was not tested must survive the cut.
  const shown = resources.toSorted((a, b) => Number(!a.skipped) - Number(!b.skipped)).slice(0, detail.items * 5);
  const row = ({ id, kind, mediaType, url, skipped }: ResourceResult): Html => html`<tr>
    <th scope="row"><code>${clip(id, 100)}</code></th><td>${clip(kind, 100)}<small>${clip(mediaType, 100)}</small></td>
    <td><code>${clip(url, detail.text)}</code>${skipped && html`<p>${badge('untested')} ${clip(skipped, detail.text)}</p>`}</td></tr>`;
  const rest = resources.length - shown.length;
  return (
    resources.length > 0 &&
    html`<section id="resources"><h2>Resources <span class="muted">${resources.length}</span></h2>
    <table class="grid resources">${columnHeads(['ID', 'Kind', 'URL'])}<tbody>${shown.map(row)}</tbody></table>
    ${rest > 0 && html`<p class="muted">And ${rest} more, in result.json.</p>`}</section>`
  );
}

export function exercisedView({ exercised }: Result): Html | undefined {
  return (
    exercised && html`<section id="cases"><h2>Generated cases</h2>${factList(exercisedFacts(exercised))}</section>`
  );
}
