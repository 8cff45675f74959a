import type { RequirementResult, Result } from '../../schemas/result.ts';
import { factsOf, nameOf } from '../model/facts.ts';
import { headlineOf, newFirst } from '../model/finding.ts';
import { type Notice, noticesOf } from '../model/notices.ts';
import {
  countedOutcomes,
  countsOf,
  isBaselined,
  LEVELS,
  type Outcome,
  outcomeOf,
  problemsOf,
  type Tone,
  toneOf,
  WORDS,
} from '../model/outcome.ts';
import { type Part, rfcsOf, sectionsOf } from '../model/sections.ts';
import { anchorOf, clip, plural } from '../model/text.ts';
import { rfcVerdict, runVerdict } from '../model/verdict.ts';
import { type Html, html } from './markup.ts';
import { badge, columnHeads, factList, list, sign } from './parts.ts';

const NOTICE_LINES = 3;
const LEGEND: Tone[] = ['pass', 'partial', 'fail', 'warning', 'error', 'untested', 'not-applicable'];

export function headerView(result: Result): Html {
  const { tone, label, detail } = runVerdict(result);
  const verdictOf = ({ name, requirements }: Part): Html => {
    const verdict = rfcVerdict(requirements, result);
    return html`<li>${badge(verdict.tone, `${name}: ${verdict.label}`)}</li>`;
  };
  return html`<header class="${tone}">${sign(tone)}<div>
    <p class="eyebrow">ALTO conformance of <b>${nameOf(result)}</b></p><h1>${label}</h1><p>${detail}</p>
    <ul class="verdicts">${rfcsOf(result.requirements).map(verdictOf)}</ul></div></header>`;
}

function noticeView({ kind, tone, title, lines }: Notice): Html {
  const rest = lines.slice(NOTICE_LINES);
  const more =
    kind === 'dataset'
      ? tone === 'fail' && html`<a href="#dataset">See the evidence</a>`
      : rest.length > 0 && html`<details><summary>${rest.length} more</summary>${list(rest, 200, 300)}</details>`;
  return html`<div class="notice ${tone}"><b>${sign(tone)} ${title}</b>
    ${lines.length > 0 && list(lines.slice(0, NOTICE_LINES), NOTICE_LINES, 600)}${more}</div>`;
}

/** A section with nothing to test has no tile. */
function mappedSections(rfc: Part): Part[] {
  return sectionsOf(rfc.requirements).filter(({ requirements }) => toneOf(requirements) !== 'untestable');
}

function tile({ key, name, topic, requirements }: Part): Html {
  const tone = toneOf(requirements);
  return html`<li><a class="${tone}" href="#${anchorOf(key)}" title="${name} ${topic}: ${WORDS[tone]}">
    <b>${sign(tone)} ${name}</b> <span>${topic}</span><span class="spoken">: ${WORDS[tone]}</span></a></li>`;
}

function rfcView(rfc: Part, result: Result): Html {
  const { tone, label, detail } = rfcVerdict(rfc.requirements, result);
  return html`<div class="card rfc"><h2>${rfc.name} <span class="muted">${rfc.topic}</span> ${badge(tone, label)}</h2>
    <p class="muted">${detail}</p>${tone !== 'not-applicable' && html`<ul class="map">${mappedSections(rfc).map(tile)}</ul>`}</div>`;
}

function countsView(requirements: RequirementResult[]): Html {
  const levels = LEVELS.map((level) => countsOf(requirements.filter((requirement) => requirement.level === level)));
  const cell = (count: number): Html => (count > 0 ? html`<td><b>${count}</b></td>` : html`<td class="muted">0</td>`);
  const row = (outcome: Outcome): Html =>
    html`<tr><th scope="row">${badge(outcome)}</th>${levels.map((counts) => cell(counts[outcome]))}</tr>`;
  const { untestable } = countsOf(requirements);
  return html`<div class="card"><table class="counts">${columnHeads(['Requirements', ...LEVELS])}
    <tbody>${countedOutcomes(requirements).map(row)}</tbody></table>
    ${untestable > 0 && html`<p class="muted">Not counted: ${plural(untestable, 'rule')} that no test of a server can show.</p>`}
    </div>`;
}

export function overviewView(result: Result): Html {
  const rfcs = rfcsOf(result.requirements);
  const tones = new Set<Tone>(rfcs.flatMap(mappedSections).map(({ requirements }) => toneOf(requirements)));
  const legend = LEGEND.filter((tone) => tones.has(tone)).map((tone) => badge(tone));
  return html`${noticesOf(result).map(noticeView)}<div class="overview">
    <div>${rfcs.map((rfc) => rfcView(rfc, result))}</div>
    <div><div class="card run">${factList(factsOf(result))}</div>${countsView(result.requirements)}
    ${legend.length > 0 && html`<p class="legend muted">Sections: ${legend}</p>`}</div></div>`;
}

export function problemsView({ requirements }: Result): Html | false {
  const item = (requirement: RequirementResult): Html => {
    const { id, summary, findings, reason = '' } = requirement;
    const [first] = newFirst(findings);
    return html`<li>${badge(outcomeOf(requirement))}<div><a href="#${anchorOf(id)}">${summary}</a> <code>${id}</code>
      ${isBaselined(requirement) && html`<span class="tag">known</span>`}
      <small>${first ? headlineOf(first, 200) : clip(reason, 200)}
      ${findings.length > 1 && `(and ${plural(findings.length - 1, 'more finding')})`}</small></div></li>`;
  };
  const problems = problemsOf(requirements);
  return (
    problems.length > 0 &&
    html`<section id="problems"><h2>What went wrong</h2><ul class="problems">${problems.map(item)}</ul></section>`
  );
}
