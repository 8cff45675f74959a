// Saved requests for calendars, and their answers.

import type { JsonObject, Kind } from '../../../harness/index.ts';
import { member, misshapen, stringsIn } from '../../../harness/index.ts';
import type { SavedInput, SavedMessage, SavedRules } from '../../../harness/saved/index.ts';
import { savedRules } from '../../../harness/saved/index.ts';
import { costTypeIn } from '../../rfc7285/index.ts';
import { asksForCosts, costsIn, offerRules } from '../../rfc7285/saved/index.ts';
import { requestIn } from '../../rfc8189/index.ts';
import { looksLikeCalendar } from '../messages/answers.ts';
import { RESPONSE_MEMBER } from '../messages/attributes.ts';

const FLAGS = 'rfc8896/5.1.1/client-flags';

/** In an answer that describes calendars, each type whose costs look like one was asked for as one. */
function impliedInput(kind: Kind, answer: SavedMessage): JsonObject | undefined {
  const costs = asksForCosts({ kind }) ? costsIn(answer) : undefined;
  if (!costs || member(costs.meta, RESPONSE_MEMBER) === undefined) return undefined;
  const { returned, multi } = requestIn(costs.meta);
  const { values } = costs;
  const calendared = returned.map((type, at) => {
    const own = values.map((value) => (multi ? member(value, at) : value)).filter((value) => value !== null);
    return own.length === 0 || own.some((value) => looksLikeCalendar(value, type));
  });
  const single = member(costs.meta, 'cost-type');
  return returned.length > 0 ? { calendared, ...(!multi && costTypeIn(single) && { 'cost-type': single }) } : undefined;
}

function judgeInput(saved: SavedInput): void {
  const { input, recorder } = saved;
  const flags = input.calendared;
  if (!asksForCosts(saved) || flags === undefined) return;
  if (!Array.isArray(flags) || flags.some((flag) => typeof flag !== 'boolean')) {
    recorder.fail(FLAGS, misshapen(['calendared'], flags, 'a list of booleans'));
    return;
  }
  const { length } = requestIn(input).returned;
  recorder.that(FLAGS, length === 0 || flags.length === length, {
    message: `"calendared" has ${flags.length} flags for ${length} cost types`,
    expected: 'one flag for each type',
    path: '/calendared',
  });
  for (const name of flags.includes(true) ? ['constraints', 'or-constraints'] : []) {
    const message = `a request for a calendar has "${name}"`;
    recorder.that(FLAGS, stringsIn([input[name]].flat(2)).length === 0, { message, path: `/${name}` });
  }
}

const saved: SavedRules = { impliedInput, judgeInput };

export const amendments = [savedRules.with(saved), offerRules.with('rfc8896/5.1.2/update-stream')];
