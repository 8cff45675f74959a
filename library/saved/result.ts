import type { Requirement } from '../../harness/index.ts';
import { isChosen, linkTo } from '../../harness/index.ts';
import type { Position, SavedMessage, SavedOutcome } from '../../harness/saved/index.ts';
import { tool } from '../../schemas/tool.ts';
import type { SavedFinding, Validation } from '../../schemas/validation.ts';
import { catalogue } from '../../suites/index.ts';

type Choices = Validation['selection'] & Pick<Validation['gate'], 'failOn'>;

const sideOf = ({ side = 'response' }: SavedMessage): SavedFinding['side'] => side;

function findingsOf({ findings }: SavedOutcome, choices: Choices): SavedFinding[] {
  const byId = new Map(catalogue.map((requirement) => [requirement.id, requirement]));
  const lastOfSort = new Map(findings.map((found) => [found.sort, found]));
  return findings
    .filter(({ rule }) => isChosen(rule, choices))
    .map((found) => {
      const { rule, flaw, doubt, sort, about, file, line, column } = found;
      const { level } = byId.get(rule) as Requirement;
      const { message, expected, actual, path } = flaw;
      const more = lastOfSort.get(sort) === found ? sort.count - sort.kept : 0;
      return {
        file,
        line,
        column,
        severity: level === 'MUST' && !doubt ? 'error' : 'warning',
        requirement: rule,
        level,
        side: sideOf(about),
        message,
        ...(expected !== undefined && { expected }),
        ...(actual !== undefined && { actual }),
        ...(path !== undefined && { path }),
        ...(doubt && { doubt }),
        ...(more > 0 && { more }),
      };
    });
}

export function validationOf(outcome: SavedOutcome, files: Validation['files'], choices: Choices): Validation {
  const { only, skip, failOn } = choices;
  const rank = new Map(files.map(({ name }, at) => [name, at]));
  const inOrder = <T extends Position>(items: T[]): T[] =>
    items.toSorted(
      (a, b) => Number(rank.get(a.file)) - Number(rank.get(b.file)) || a.line - b.line || a.column - b.column,
    );
  const findings = inOrder(findingsOf(outcome, choices));
  const broken = new Set(findings.map(({ requirement }) => requirement));
  const messages = outcome.judged.map((message) => ({
    ...message.saved.start.positionAt(0),
    side: sideOf(message),
    ...(message.mediaType && { mediaType: message.mediaType }),
  }));
  const incomplete = outcome.notes.filter((note) => note.incomplete).map(({ file, text }) => `${file}: ${text}`);
  if (messages.length === 0 && incomplete.length === 0) incomplete.push('There is no ALTO message to judge.');
  const fails = ({ severity, level, doubt }: SavedFinding): boolean =>
    severity === 'error' || (failOn === 'should' && level === 'SHOULD' && !doubt);
  return {
    format: 1,
    tool,
    subject: 'saved messages',
    files: files.map(({ name, form }) => ({ name, form })),
    selection: { only, skip },
    messages: inOrder(messages),
    findings,
    notes: inOrder(outcome.notes.map(({ incomplete: _, ...note }) => note)),
    requirements: catalogue
      .filter(({ id }) => broken.has(id))
      .map(({ id, level, subject, summary }) => ({ id, level, subject, summary, link: linkTo(id) })),
    incomplete: [...new Set(incomplete)].slice(0, 100),
    gate: { failOn, exitCode: findings.some(fails) ? 1 : incomplete.length > 0 ? 3 : 0 },
  };
}
