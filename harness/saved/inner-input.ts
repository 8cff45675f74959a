import { isObject, member, show } from '../json/values.ts';
import { misshapen } from '../verdicts/flaws.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import { candidatesFor, knownKinds } from './recognise.ts';
import type { SavedInput } from './rules.ts';
import type { SavedSession } from './session.ts';

/** For an object at `path` that names another resource by "resource-id", and has the "input" for that. */
export async function judgeInnerInput(
  { input: outer, exchange, recorder }: SavedInput,
  path: string[],
  rule: RequirementId,
  session: SavedSession,
): Promise<void> {
  const within = [...path, 'input'];
  const input = member(outer, ...within);
  const resource = exchange.site.find(String(member(outer, ...path, 'resource-id')));
  if (input === undefined) {
    const needsInput =
      resource?.accepts && !resource.kind.unknown && !session.rules.some((rules) => rules.needsNoInput?.(resource));
    if (needsInput) recorder.fail(rule, misshapen(within, input, `the input for ${show(resource.id)}`));
    return;
  }
  if (!isObject(input)) return recorder.fail(rule, misshapen(within, input, 'an object'));
  const [type, other] = resource ? [] : candidatesFor(input, session);
  const kind =
    resource?.kind ?? knownKinds(session).find(({ accepts }) => !other && type && accepts === type.mediaType);
  if (kind?.accepts) await session.judgeInput({ input, kind, resource, exchange, recorder }, within);
}
