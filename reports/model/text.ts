/** Characters that act on their surroundings or show as nothing. They include all that XML forbids. */
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]/gu;

function spell(character: string): string {
  if (character === '\n' || character === '\t') return character;
  const hex = (character.codePointAt(0) ?? 0).toString(16).padStart(4, '0');
  return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex}`;
}

/** Spells out what cannot be shown instead of dropping it, since it may be the very fault. */
export function visible(text: string): string {
  return text.replace(UNSEEN, spell);
}

/** Nothing that a server sends can move the cursor, or start a line of its own. */
export function oneLine(text: string): string {
  return visible(text).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}

export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** The first few items, and how many are left. */
export function some(items: string[], limit: number, separator = ', '): string {
  const shown = items.slice(0, limit).map((item) => clip(item, 300));
  return shown.join(separator) + (items.length > limit ? ` and ${items.length - limit} more` : '');
}

export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A result can be edited by hand, so only a plain https address becomes a link. */
export function safeLink(link: string): string | undefined {
  return /^https:\/\/[\w.-]+\/[\w./#%-]*$/.test(link) ? link : undefined;
}

/** The fragment that leads to a requirement in report.html. A well-formed ID is its own anchor. */
export function anchorOf(id: string): string {
  return id.replace(/[^\w./-]/g, '_');
}

/** Draws with ever less detail until the text fits. The last try stands in any case. */
export function fitting<Detail>(details: readonly Detail[], draw: (detail: Detail) => string, bytes: number): string {
  let text = '';
  for (const detail of details) {
    text = draw(detail);
    if (new TextEncoder().encode(text).length <= bytes) break;
  }
  return text;
}
