export type Level = 'MUST' | 'SHOULD' | 'MAY';
/** Such as `rfc0000/1.2/some-name`. A test holds each one in the source against the catalogue. */
export type RequirementId = `rfc${number}/${string}`;
export type Subject = 'server' | 'client' | 'other';

/** The status of a rule whose situation never came up, although the checks that could show it ran. */
export interface Unseen {
  status: 'untested' | 'not-applicable';
  reason: string;
}

export interface Requirement {
  id: RequirementId;
  level: Level;
  subject: Subject;
  summary: string;
  /** `#3` after an RFC and a section is the third keyword there. Empty for an implied requirement. */
  keywords: string[];
  testable: boolean;
  /** Why it cannot be seen from outside. */
  reason?: string;
  /** Our ruling, where the text allows more than one. */
  reading?: string;
  unseen?: Unseen;
  /** Any response can show it, so no refused or blocked check leaves it short. */
  inAnyResponse?: boolean;
}

/** A number is a keyword of the requirement's own section; a string is a full keyword ID. */
type Keyword = number | string;

interface Details {
  keywords?: Keyword[];
  reading?: string;
  unseen?: Unseen;
  inAnyResponse?: boolean;
}

export function partsOf(id: string): { rfc: string; section: string } {
  const [rfc = '', section = ''] = id.split('/');
  return { rfc, section };
}

export function linkTo(id: string): string {
  const { rfc, section } = partsOf(id);
  return `https://www.rfc-editor.org/rfc/${rfc}#section-${section}`;
}

function expand(id: string, keywords: Keyword[]): string[] {
  const { rfc, section } = partsOf(id);
  return keywords.map((keyword) => (typeof keyword === 'number' ? `${rfc}/${section}#${keyword}` : keyword));
}

function testable(level: Level) {
  return (id: RequirementId, summary: string, { keywords = [], ...rest }: Details = {}): Requirement => ({
    id,
    level,
    subject: 'server',
    summary,
    keywords: expand(id, keywords),
    testable: true,
    ...rest,
  });
}

export const must = testable('MUST');
export const should = testable('SHOULD');
export const may = testable('MAY');

export function untestable(
  level: Level,
  id: RequirementId,
  summary: string,
  keywords: Keyword[],
  reason: string,
  subject: Subject = 'server',
): Requirement {
  return { id, level, subject, summary, keywords: expand(id, keywords), testable: false, reason };
}

export function forClients(level: Level, id: RequirementId, summary: string, keywords: Keyword[]): Requirement {
  return untestable(level, id, summary, keywords, 'It binds clients, not servers.', 'client');
}

export function forAuthors(level: Level, id: RequirementId, summary: string, keywords: Keyword[]): Requirement {
  return untestable(level, id, summary, keywords, 'It binds the authors of later documents, not servers.', 'other');
}

export function permission(id: RequirementId, summary: string, keywords: Keyword[]): Requirement {
  return untestable('MAY', id, summary, keywords, 'It is a permission: either choice is right, and we accept both.');
}

export function notOffered(reason: string): Unseen {
  return { status: 'not-applicable', reason };
}

export function notSeen(reason: string): Unseen {
  return { status: 'untested', reason };
}

export const NEEDS_CHANGE: Unseen = notSeen(
  'It shows only when the data changes: use --driver, --driver-cmd, --trigger, --trigger-cmd or --watch.',
);

/** A prefix ends at a slash or between the numbers of a section, so section 1 does not match section 10. */
export function hasPrefix(id: string, prefix: string): boolean {
  const stem = prefix.replace(/[/.]$/, '');
  return id === stem || id.startsWith(`${stem}/`) || id.startsWith(`${stem}.`);
}
