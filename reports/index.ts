import type { Result } from '../schemas/result.ts';
import { renderHtml } from './html/report.ts';
import { renderEventJunit, renderJunit } from './junit.ts';
import { renderMarkdown } from './markdown/report.ts';
import { renderEventMarkdown } from './matrix/event-report.ts';
import { renderMatrixHtml } from './matrix/html.ts';
import { renderMatrixMarkdown } from './matrix/markdown.ts';
import { matrixOf } from './matrix/rows.ts';
import { foldersOf } from './model/folders.ts';

export { foldersOf };

/** The reports of one run, by file name. */
export function renderReports(result: Result): Record<string, string> {
  return {
    'report.html': renderHtml(result),
    'report.md': renderMarkdown(result),
    'junit.xml': renderJunit(result),
  };
}

/** What stands at the top of an event, by file name. */
export function renderOverview(results: Result[]): Record<string, string> {
  const matrix = matrixOf(results);
  return {
    'matrix.html': renderMatrixHtml(matrix),
    'matrix.md': renderMatrixMarkdown(matrix),
    'report.md': renderEventMarkdown(matrix.columns),
    'junit.xml': renderEventJunit(matrix.columns),
  };
}

/** The matrix of several runs and the reports that its cells lead to, by relative path. */
export function renderMatrix(results: Result[]): Record<string, string> {
  const folders = foldersOf(results);
  const reports = results.flatMap((result, index) =>
    Object.entries(renderReports(result)).map(([name, content]) => [`${folders[index]}/${name}`, content]),
  );
  return { ...renderOverview(results), ...Object.fromEntries(reports) };
}
