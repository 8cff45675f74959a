import type { Result } from '../../schemas/result.ts';
import { type Cause, causesOf } from '../model/causes.ts';
import { SIGNS } from '../model/outcome.ts';
import { clip, oneLine, plural } from '../model/text.ts';
import type { Paint } from './paint.ts';

function countOf({ untested, partial }: Omit<Cause, 'reason'>): string {
  const counts = [
    untested.length > 0 && `${untested.length} untested`,
    partial.length > 0 && `${partial.length} in part`,
  ];
  return counts.filter(Boolean).join(', ');
}

function causeLine(cause: Cause, paint: Paint): string {
  const ids = [...cause.untested, ...cause.partial];
  const which = ids.length === 1 ? ` ${paint.dim(`(${ids[0]})`)}` : '';
  return `${paint.tone('untested', `${SIGNS.untested} ${countOf(cause)}:`)} ${oneLine(clip(cause.reason, 240))}${which}`;
}

/** A line for each cause, as far as there is `room`. One line is always given. */
export function untestedLines(result: Result, room: number, paint: Paint): string[] {
  const causes = causesOf(result);
  if (causes.length <= Math.max(1, room)) return causes.map((cause) => causeLine(cause, paint));
  const shown = causes.slice(0, Math.max(0, room - 1));
  const rest = causes.slice(shown.length);
  const count = countOf({
    untested: rest.flatMap((each) => each.untested),
    partial: rest.flatMap((each) => each.partial),
  });
  const why = `for ${plural(rest.length, shown.length > 0 ? 'other cause' : 'cause')}, which --verbose and the reports give.`;
  return [
    ...shown.map((cause) => causeLine(cause, paint)),
    `${paint.tone('untested', `${SIGNS.untested} ${count}`)} ${why}`,
  ];
}
