import type { Place, SavedFinding, Validation } from '../../schemas/validation.ts';
import { clip, plural } from '../model/text.ts';

export const TITLE = 'Saved ALTO messages';
export const NO_SERVER = 'No server was contacted, so this is no verdict on one.';

export const placeOf = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

export function wordsOf({ message, expected, doubt, more, side }: SavedFinding): string {
  const parts = [
    side === 'request' && 'in a request: ',
    clip(message, 600),
    expected !== undefined && !message.includes(expected) && ` (expected ${clip(expected, 300)})`,
    doubt && `, which is a fault ${doubt}`,
    more && `; and ${more} more like it`,
  ];
  return parts.filter(Boolean).join('');
}

export function summaryOf({ findings, messages, files, incomplete, selection }: Validation): string {
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const counts = `${plural(errors, 'error')} and ${plural(findings.length - errors, 'warning')}`;
  const chosen = selection.only.length + selection.skip.length > 0 ? ', by the chosen rules only' : '';
  const judged = `${counts} in ${plural(messages.length, 'saved message')} of ${plural(files.length, 'file')}${chosen}.`;
  if (messages.length === 0) return `Nothing was judged. ${incomplete[0]}`;
  return incomplete.length > 0 ? `${judged} Not all could be judged.` : judged;
}
