import { linkTo, partsOf, type Requirement } from '../harness/index.ts';
import { catalogue } from '../suites/index.ts';

function row({ id, level, summary, reading, reason, keywords }: Requirement): string {
  const notes = [keywords.length === 0 && 'Implied.', reading, reason && `Not testable. ${reason}`]
    .filter(Boolean)
    .join(' ');
  const cells = [`[\`${id}\`](${linkTo(id)})`, level, summary, notes];
  return `| ${cells.map((cell, at) => (at === 0 ? cell : cell.replace(/[|_<*]/g, '\\$&'))).join(' | ')} |`;
}

export function requirementsPage(): string {
  const rfcs = [...new Set(catalogue.map(({ id }) => partsOf(id).rfc))];
  const tables = rfcs.flatMap((rfc) => {
    const own = catalogue.filter(({ id }) => partsOf(id).rfc === rfc);
    return [
      `## RFC ${rfc.slice(3)}`,
      `${own.length} requirements, of which ${own.filter(({ testable }) => testable).length} can be tested.`,
      ['| ID | Level | Rule | Our reading |', '|---|---|---|---|', ...own.map(row)].join('\n'),
    ];
  });
  const intro =
    '`npm run generate` writes this page from the catalogue. An implied requirement is a wire format or a definition\n' +
    'that the RFC states with no keyword. `alto-conformance explain ID` also shows what the checks send and expect.';
  return `${['# Requirements', intro, ...tables].join('\n\n')}\n`;
}
