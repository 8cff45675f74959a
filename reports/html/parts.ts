import type { Fact } from '../model/facts.ts';
import { SIGNS, type Tone, WORDS } from '../model/outcome.ts';
import { clip } from '../model/text.ts';
import { type Content, type Html, html } from './markup.ts';

export function sign(tone: Tone): Html {
  return html`<span class="sign" aria-hidden="true">${SIGNS[tone]}</span>`;
}

export function badge(tone: Tone, word: string = WORDS[tone]): Html {
  return html`<span class="badge ${tone}">${sign(tone)} ${word}</span>`;
}

export function factList(facts: Fact[], length = 2000): Html {
  const rows = facts.map(([name, value]) => html`<dt>${name}</dt><dd>${clip(value, length)}</dd>`);
  return html`<dl class="facts">${rows}</dl>`;
}

export function list(items: string[], limit: number, length: number): Html {
  const rest = items.length > limit && html`<li>and ${items.length - limit} more, in result.json</li>`;
  return html`<ul>${items.slice(0, limit).map((item) => html`<li>${clip(item, length)}</li>`)}${rest}</ul>`;
}

/** A box that scrolls must take the focus, or the keyboard cannot move it. */
export function scroller(label: string, content: Content): Html {
  return html`<div class="scroll" tabindex="0" role="group" aria-label="${label}">${content}</div>`;
}

export function columnHeads(names: Content[]): Html {
  return html`<thead><tr>${names.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead>`;
}

export function select(name: string, label: string, options: (readonly [value: string, label: string])[]): Html {
  const choices = options.map(([value, text]) => html`<option value="${value}">${text}</option>`);
  return html`<label>${label} <select name="${name}"><option value="">All</option>${choices}</select></label>`;
}

/** Each control filters by the `data-` attribute of its name. The form stays hidden where no script runs. */
export function filters(controls: Content): Html {
  return html`<form class="filters" role="search" hidden>
    <label class="search">Search <input type="search" name="search" placeholder="Part of an ID, or any words"></label>
    ${controls}<button type="reset">Clear</button></form><p class="shown muted" role="status"></p>`;
}
