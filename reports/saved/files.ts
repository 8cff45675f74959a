import type { Validation } from '../../schemas/validation.ts';
import { html } from '../html/markup.ts';
import { page } from '../html/page.ts';
import { attributes } from '../junit.ts';
import { blocks, bullets, code, table, text } from '../markdown/syntax.ts';
import { NO_SERVER, placeOf, summaryOf, TITLE, wordsOf } from './words.ts';

/** Past this, only result.json has them all. */
const LISTED = 1000;

const restOf = ({ length }: unknown[]): string =>
  length > LISTED ? `${length - LISTED} more are in result.json.` : '';

function asMarkdown(validation: Validation): string {
  const { findings, notes, requirements } = validation;
  const rows = findings
    .slice(0, LISTED)
    .map((each) => [code(placeOf(each)), each.severity, text(wordsOf(each)), code(each.requirement)]);
  const rules = requirements.map(({ id, level, summary, link }) => `[${code(id)}](${link}) ${level}: ${text(summary)}`);
  const remarks = notes.map((note) => `${code(placeOf(note))} ${text(note.text)}`);
  return `${blocks(
    `# ${TITLE}`,
    `${text(summaryOf(validation))} ${NO_SERVER}`,
    rows.length > 0 && table(['Place', 'Severity', 'Finding', 'Rule'], rows),
    restOf(findings),
    rules.length > 0 && `## Rules\n\n${bullets(rules, LISTED)}`,
    remarks.length > 0 && `## Notes\n\n${bullets(remarks, LISTED)}`,
  )}\n`;
}

function asHtml(validation: Validation): string {
  const { findings, notes, requirements } = validation;
  const sections = requirements.map(({ id, level, summary, link }) => {
    const own = findings.filter(({ requirement }) => requirement === id);
    const items = own
      .slice(0, LISTED)
      .map((each) => html`<li><code>${placeOf(each)}</code> ${each.severity}: ${wordsOf(each)}</li>`);
    return html`<h2>${summary}</h2><p>${level} <a href="${link}">${id}</a></p><ul>${items}</ul><p>${restOf(own)}</p>`;
  });
  const remarks = notes.slice(0, LISTED).map((note) => html`<li><code>${placeOf(note)}</code> ${note.text}</li>`);
  return page(
    TITLE,
    html`<main><h1>${TITLE}</h1><p><strong>${summaryOf(validation)}</strong> ${NO_SERVER}</p>
      ${sections}${remarks.length > 0 && html`<h2>Notes</h2><ul>${remarks}</ul>`}</main>`,
    { hasFilters: false },
  );
}

/** A case for each finding, and one for each file that has none. */
function asJunit({ files, findings, messages, gate }: Validation): string {
  const faulty = new Set(findings.map(({ file }) => file));
  const judged = new Set(messages.map(({ file }) => file));
  const cases = [
    ...findings.map((finding) => {
      const fails =
        finding.severity === 'error' || (gate.failOn === 'should' && finding.level === 'SHOULD' && !finding.doubt);
      const name = `${finding.requirement} at ${finding.line}:${finding.column}`;
      return { classname: finding.file, name, tag: fails ? 'failure' : 'skipped', message: wordsOf(finding) };
    }),
    ...files
      .filter(({ name }) => !faulty.has(name))
      .map(({ name }) => ({
        classname: name,
        name: 'saved messages',
        tag: judged.has(name) ? '' : 'skipped',
        message: 'Nothing was judged.',
      })),
  ];
  const count = (wanted: string): number => cases.filter(({ tag }) => tag === wanted).length;
  const totals = attributes({
    name: TITLE,
    tests: cases.length,
    failures: count('failure'),
    skipped: count('skipped'),
  });
  const lines = cases.map(
    ({ classname, name, tag, message }) =>
      `    <testcase${attributes({ classname, name })}>${tag && `<${tag}${attributes({ message })}/>`}</testcase>`,
  );
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', '<testsuites>', `  <testsuite${totals}>`];
  return [...head, ...lines, '  </testsuite>', '</testsuites>', ''].join('\n');
}

/** The reports on saved messages, by file name. */
export function renderValidation(validation: Validation): Record<string, string> {
  return { 'report.html': asHtml(validation), 'report.md': asMarkdown(validation), 'junit.xml': asJunit(validation) };
}
