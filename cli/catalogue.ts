import { hasPrefix, linkTo, type RequirementId } from '../harness/index.ts';
import { checkPrefix, hintForId } from '../library/settings/prefixes.ts';
import { UsageError } from '../library/settings/usage.ts';
import { faults } from '../reference/rfcs.ts';
import { allChecks, catalogue } from '../suites/index.ts';

/** The faults that aim at the requirement come before those that break it on the way. */
function faultsOf(id: RequirementId): string[] {
  const breaking = faults.filter(({ breaks }) => breaks.includes(id));
  return breaking.sort((a, b) => a.breaks.indexOf(id) - b.breaks.indexOf(id)).map(({ name }) => name);
}

export function requirementsCommand(prefix: string | undefined, { json }: { json?: boolean }): number {
  if (prefix !== undefined) checkPrefix(prefix, 'The prefix');
  const chosen = catalogue.filter(({ id }) => prefix === undefined || hasPrefix(id, prefix));
  if (json) {
    const entries = chosen.map(({ unseen: _, ...each }) => ({
      ...each,
      implied: each.keywords.length === 0,
      link: linkTo(each.id),
      faults: faultsOf(each.id),
    }));
    process.stdout.write(`${JSON.stringify(entries, null, 2)}\n`);
    return 0;
  }
  const width = Math.max(...chosen.map(({ id }) => id.length));
  const lines = chosen.map(
    ({ id, level, summary, testable }) =>
      `${id.padEnd(width)}  ${level.padEnd(6)}  ${summary}${testable ? '' : ' (not testable)'}`,
  );
  process.stdout.write(`${lines.join('\n')}\n`);
  return 0;
}

export async function explainCommand(text: string): Promise<number> {
  const requirement = catalogue.find(({ id }) => id === text);
  if (!requirement) {
    const under = catalogue.some(({ id }) => hasPrefix(id, text));
    throw new UsageError(
      `There is no requirement "${text}".`,
      under ? `"alto-conformance requirements ${text}" lists the IDs that start so.` : hintForId(text),
    );
  }
  const { id, level, subject, summary, reading, reason, keywords } = requirement;

  const own = allChecks.filter(({ rule }) => rule === id);
  const relevant = own.length > 0 ? own : allChecks.filter(({ also }) => also?.includes(id));
  const described = new Set(relevant.map(({ sends, expects }) => `  Sends:   ${sends}\n  Expects: ${expects}`));
  const paragraphs = [
    `${id}  (${level}, binds: ${subject})\n${summary}.\n${linkTo(id)}`,
    keywords.length > 0 ? `Keywords: ${keywords.join(', ')}` : 'Implied: the RFC states it with no keyword.',
    reading && `Our reading: ${reading}`,
    reason && `Not testable: ${reason}`,
    described.size > 0 && (own.length > 0 ? 'Checks' : 'It is judged on what these checks bring in'),
    ...described,
    faultsOf(id).length > 0 && `See it fail: alto-conformance demo --fault ${faultsOf(id)[0]} --only ${id}`,
  ];
  process.stdout.write(`${paragraphs.filter(Boolean).join('\n\n')}\n`);
  return 0;
}
