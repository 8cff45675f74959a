import { SIGNS, type Tone } from '../model/outcome.ts';
import { visible } from '../model/text.ts';

/** A comment on GitHub holds 65,536 characters. */
export const COMMENT_BYTES = 65_000;

/** A word, or one character of the punctuation that Markdown acts on. */
const TOKEN = /[\w@:/.#%?=+-]+|[\\`*[\]<>&|~$!]/g;
/** What GitHub and GitLab turn into a link, a mention or an emoji even when it is escaped. */
const LIVE = /@|:\/\/|www\.|#\w|:[\w+-]+:/i;
/** A backslash before these is read differently by different parsers, above all in tables. */
const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '|': '&#124;', '`': '&#96;' };

function oneLine(value: string): string {
  return visible(value).replace(/\s+/g, ' ').trim();
}

function escapeToken(token: string): string {
  if (LIVE.test(token)) return `\`${token}\``;
  return ENTITIES[token] ?? token.replace(/[\\*[\]~$!#]|(?<![a-z\d])_|_(?![a-z\d])/gi, '\\$&');
}

/** Any text as one line that stays text, in a table cell too. */
export function text(value: string): string {
  return oneLine(value)
    .replace(TOKEN, escapeToken)
    .replace(/^[-+=]/, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}

export function code(value: string): string {
  const line = oneLine(value);
  return /^[^`|\\<]+$/.test(line) ? `\`${line}\`` : text(line);
}

export function fenced(value: string): string {
  const longest = (value.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}text\n${visible(value)}\n${fence}`;
}

export function signed(tone: Tone, label: string): string {
  return `${SIGNS[tone]} ${label}`;
}

/** The cells are Markdown already. */
export function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** `summary` must be our own words: Markdown's escapes do not work there. */
export function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

/** The first `limit` items, which are Markdown already. */
export function bullets(items: string[], limit: number): string {
  const rest = items.length > limit ? [`and ${items.length - limit} more`] : [];
  return [...items.slice(0, limit), ...rest].map((item) => `- ${item}`).join('\n');
}

export function blocks(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
