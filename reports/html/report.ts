import type { Result } from '../../schemas/result.ts';
import { nameOf } from '../model/facts.ts';
import { fitting } from '../model/text.ts';
import { runVerdict } from '../model/verdict.ts';
import { datasetView, exercisedView, goalsView, resourcesView } from './appendices.ts';
import { type Detail, detailsFor, PAGE_BYTES } from './detail.ts';
import { type Content, html } from './markup.ts';
import { headerView, overviewView, problemsView } from './overview.ts';
import { page } from './page.ts';
import { requirementsView } from './requirements.ts';

function draw(result: Result, detail: Detail): string {
  const sections: [anchor: string, name: string, content: Content][] = [
    ['problems', 'What went wrong', problemsView(result)],
    ['dataset', 'Data set', datasetView(result, detail)],
    ['requirements', 'Requirements', requirementsView(result, detail)],
    ['rfc6708', 'RFC 6708', goalsView(result)],
    ['cases', 'Generated cases', exercisedView(result)],
    ['resources', 'Resources', resourcesView(result, detail)],
  ];
  const links = sections.map(([anchor, name, content]) => content && html`<a href="#${anchor}">${name}</a> `);
  return page(
    `${runVerdict(result).label}: ALTO conformance of ${nameOf(result)}`,
    html`${headerView(result)}<nav aria-label="Contents">${links}</nav>
    <main>${overviewView(result)}${sections.map(([, , content]) => content)}</main>`,
  );
}

export function renderHtml(result: Result): string {
  return fitting(detailsFor(result), (detail) => draw(result, detail), PAGE_BYTES);
}
