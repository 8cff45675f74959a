import { type Content, type Html, html } from '../html/markup.ts';
import { page } from '../html/page.ts';
import { columnHeads, filters, scroller, select, sign } from '../html/parts.ts';
import { LEVELS } from '../model/outcome.ts';
import { rfcKeyOf, rfcName } from '../model/sections.ts';
import { plural } from '../model/text.ts';
import type { Cell, Column, Matrix, Row } from './rows.ts';

/** So many columns fit a desktop screen without scrolling, which lets the names stay in view. */
const FEW = 6;

function grid(label: string, corner: string, columns: Column[], rows: Content): Html {
  const names = columns.map(({ name, report }) => html`<a href="${report}">${name}</a>`);
  const table = html`<table class="grid matrix${columns.length <= FEW && ' few'}" style="--columns: ${columns.length}">
    ${columnHeads([corner, ...names])}<tbody>${rows}</tbody></table>`;
  return scroller(label, table);
}

function cellView({ tone, word, href, hint }: Cell): Html {
  if (!href) return html`<td class="${tone}"><b>${word}</b></td>`;
  return html`<td class="${tone}"><a href="${href}"${hint && html` title="${hint}"`}>${sign(tone)} ${word}</a></td>`;
}

function rowView({ id, level, summary, cells }: Row): Html {
  return html`<tr data-level="${level}" data-rfc="${rfcKeyOf(id)}">
    <th scope="row">${summary}<small>${level} <code>${id}</code></small></th>${cells.map(cellView)}</tr>`;
}

function overview({ columns, verdicts, facts }: Matrix): Html {
  const row = (name: string, cells: Html[]): Html => html`<tr><th scope="row">${name}</th>${cells}</tr>`;
  const judged = verdicts.map(({ name, cells }) => {
    const views = cells.map(({ tone, label, detail }) => {
      return html`<td class="${tone}" title="${detail}"><b>${sign(tone)} ${label}</b></td>`;
    });
    return row(name, views);
  });
  const fact = (value: string): Html => html`<td><small>${value}</small></td>`;
  return grid('Verdicts', 'Implementation', columns, [
    judged,
    facts.map(({ name, cells }) => row(name, cells.map(fact))),
  ]);
}

export function renderMatrixHtml(matrix: Matrix): string {
  const { columns, differing, agreeing } = matrix;
  const keys = new Set([...differing, ...agreeing].filter(({ level }) => level).map(({ id }) => rfcKeyOf(id)));
  const levels = LEVELS.map((l) => [l, l] as const);
  const rfcs = [...keys].sort().map((key) => [key, rfcName(key)] as const);
  const part = (id: string, title: string, rows: Row[]): Html | false =>
    rows.length > 0 &&
    html`<section id="${id}" data-group><h2>${title} <span class="muted">${rows.length}</span></h2>
    ${grid(title, 'Requirement', columns, rows.map(rowView))}</section>`;
  const total = plural(differing.length + agreeing.length, 'requirement');
  return page(
    'ALTO interop matrix',
    html`<header><div><h1>ALTO interop matrix</h1><p>${plural(columns.length, 'implementation')}. The results differ on
    ${differing.length} of ${total}. Each cell leads to its evidence.</p></div></header>
    <main><section>${overview(matrix)}</section><section>
    ${filters([select('level', 'Level', levels), select('rfc', 'RFC', rfcs)])}
    ${part('differ', 'Where they differ', differing)}${part('agree', 'Where they agree', agreeing)}</section></main>`,
  );
}
