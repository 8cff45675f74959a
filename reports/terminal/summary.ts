import type { Result } from '../../schemas/result.ts';
import { noticesOf } from '../model/notices.ts';
import { countsOf, SIGNS } from '../model/outcome.ts';
import { rfcsOf } from '../model/sections.ts';
import { clip, oneLine, plural } from '../model/text.ts';
import { rfcVerdict, runVerdict } from '../model/verdict.ts';
import type { Paint } from './paint.ts';

const MOST_LINES = 10;

/** What bears on the verdict, apart from the requirements. With `brief`, what fails nothing takes one line. */
export function gateLines(result: Result, brief = false): string[] {
  const lines = noticesOf(result).flatMap(({ tone, title, lines: all }) => {
    const heading = `${SIGNS[tone]} ${title}`;
    const [first, ...more] = all.map((line) => clip(line, 600));
    if (first === undefined) return [heading];
    if (brief && tone !== 'fail' && tone !== 'error')
      return [`${heading}: ${first}${more.length > 0 ? ` The reports have ${more.length} more.` : ''}`];
    const rest = all.length > MOST_LINES ? [`and ${all.length - MOST_LINES} more`] : [];
    return [heading, ...[first, ...more.slice(0, MOST_LINES - 1), ...rest].map((line) => `  ${line}`)];
  });
  return lines.map(oneLine);
}

/** The RFCs that the server does not offer share a line. */
export function rfcLines(result: Result, paint: Paint): string[] {
  const all = rfcsOf(result.requirements).map(({ name, requirements }) => ({
    name,
    ...rfcVerdict(requirements, result),
  }));
  const offered = all.filter(({ tone }) => tone !== 'not-applicable');
  const absent = all.filter(({ tone }) => tone === 'not-applicable');
  const names = absent.map(({ name }) => name).join(', ');
  return [
    ...offered.map(
      ({ name, tone, label, detail }) => `${oneLine(name)}  ${paint.tone(tone, label)}. ${paint.dim(detail)}`,
    ),
    ...absent.slice(0, 1).map(({ tone, label }) => `${oneLine(names)}  ${paint.tone(tone, label)}.`),
  ];
}

function countsText({ requirements }: Result): string {
  const counts = countsOf(requirements);
  const parts = [
    `${counts.pass} passed`,
    `${counts.fail} failed`,
    plural(counts.warning, 'warning'),
    ...(counts.error > 0 ? [`${plural(counts.error, 'error')} of ours`] : []),
    `${counts.untested} untested`,
    `${counts['not-applicable']} not applicable`,
    `${counts.untestable} not testable`,
  ];
  return parts.join(', ');
}

export function verdictLine(result: Result, paint: Paint): string {
  const { tone, label } = runVerdict(result);
  return `${paint.strong(tone, `${label}:`)} ${countsText(result)}.`;
}
