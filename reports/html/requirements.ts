import type { RequirementResult, Result } from '../../schemas/result.ts';
import { countsOf, isBaselined, isPartial, LEVELS, OUTCOMES, outcomeOf, WORDS } from '../model/outcome.ts';
import { type Part, rfcKeyOf, rfcsOf, sectionsOf } from '../model/sections.ts';
import { anchorOf, clip, safeLink, some } from '../model/text.ts';
import type { Detail } from './detail.ts';
import { exampleView } from './example.ts';
import { findingsView } from './findings.ts';
import { type Content, type Html, html } from './markup.ts';
import { badge, filters, list, select } from './parts.ts';

function background(requirement: RequirementResult, detail: Detail): Html {
  const { id, reading, passedOn = [], timesSeen, gaps = [], notes = [] } = requirement;
  const link = safeLink(requirement.link);
  const unseen = gaps.map(({ resource, reason }) => `${resource}: ${reason}`);
  const rows: [string, Content][] = [
    ['Our reading', reading && clip(reading, 2000)],
    ['Seen to hold', timesSeen && (timesSeen === 1 ? 'once' : `${timesSeen} times`)],
    ['Passed on', some(passedOn, detail.items)],
    ['Untested on', unseen.length > 0 && list(unseen, detail.items, detail.text)],
    ['Notes', notes.length > 0 && list(notes, detail.items, detail.text)],
    ['Links', [link && html`<a href="${link}">The RFC’s text</a> · `, html`<a href="#${anchorOf(id)}">This entry</a>`]],
  ];
  return html`<dl class="facts">${rows.map(([name, value]) => !!value && html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

function requirementView(requirement: RequirementResult, result: Result, detail: Detail): Html {
  const { id, level, summary, status, reason, findings } = requirement;
  const outcome = outcomeOf(requirement);
  const tag = (isBaselined(requirement) && 'known') || (isPartial(requirement) && 'tested in part');
  return html`<details class="rule ${outcome}" id="${anchorOf(id)}" data-status="${outcome}" data-level="${level}"
    data-rfc="${rfcKeyOf(id)}"${status === 'fail' && html` open`}><summary>${badge(outcome)}
    <span class="level">${level}</span> <span class="what">${summary} ${tag && html`<span class="tag">${tag}</span>`}
    ${reason && html`<small>${clip(reason, detail.text)}</small>`}</span> <code>${id}</code></summary>
    <div>${findingsView(findings, result, detail)}${background(requirement, detail)}
    ${requirement.example && exampleView(requirement.example, detail)}</div></details>`;
}

export function requirementsView(result: Result, detail: Detail): Html {
  const rfcs = rfcsOf(result.requirements);
  const counts = countsOf(result.requirements);
  const statuses = OUTCOMES.filter((outcome) => counts[outcome] > 0).map(
    (outcome) => [outcome, `${WORDS[outcome]} (${counts[outcome]})`] as const,
  );
  const levels = LEVELS.map((l) => [l, l] as const);
  const documents = rfcs.map(({ key, name }) => [key, name] as const);
  const section = ({ key, name, topic, requirements }: Part): Html => html`<div data-group>
    <h4 id="${anchorOf(key)}">${name} ${topic}</h4>
    ${requirements.map((requirement) => requirementView(requirement, result, detail))}</div>`;
  const rfc = ({ key, name, topic, requirements }: Part): Html => html`<div data-group>
    <h3 id="${anchorOf(key)}">${name} <span class="muted">${topic}</span></h3>
    ${sectionsOf(requirements).map(section)}</div>`;
  return html`<section id="requirements"><h2>Requirements</h2>
    ${filters([select('status', 'Status', statuses), select('level', 'Level', levels), select('rfc', 'RFC', documents)])}
    ${rfcs.map(rfc)}</section>`;
}
