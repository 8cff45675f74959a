// The rules that bind clients which open a view, or ask one for the next edge.

import { misshapen } from '../../../harness/index.ts';
import type { SavedInput, SavedSession } from '../../../harness/saved/index.ts';
import { judgeInnerInput } from '../../../harness/saved/index.ts';
import { CODES, judgeResourceId } from '../../rfc7285/index.ts';
import { expectErrorFor } from '../../rfc7285/saved/index.ts';
import { judgeCarried } from '../../rfc8895/saved/index.ts';
import { tips } from '../resources/tips.ts';
import { targetOf } from './targets.ts';

const OPEN_REQUEST = 'rfc9569/6.1/client-request';
export const NEXT_REQUEST = 'rfc9569/7.4.1/client-request';

async function judgeOpening(saved: SavedInput, session: SavedSession): Promise<void> {
  const { input, recorder, resource } = saved;
  const { 'resource-id': id, tag } = input;
  if (id === undefined)
    expectErrorFor(saved, { rule: 'rfc9569/6.2/missing-id', what: 'no "resource-id"', codes: ['E_MISSING_FIELD'] });
  if (tag !== undefined && tag !== null && typeof tag !== 'string')
    expectErrorFor(saved, { rule: 'rfc9569/6.2/invalid-tag', what: 'a "tag" that is no string', codes: CODES });
  if (typeof id !== 'string') return;
  if (judgeCarried(id, resource, ['resource-id'], saved, OPEN_REQUEST)) {
    judgeResourceId(recorder, id, ['resource-id']);
    await judgeInnerInput(saved, [], OPEN_REQUEST, session);
    return;
  }
  const what = 'a resource that is not in "uses"';
  expectErrorFor(saved, { rule: 'rfc9569/6.2/invalid-id', what, codes: ['E_INVALID_FIELD_VALUE'] });
}

export async function judgeInput(saved: SavedInput, session: SavedSession): Promise<void> {
  const { kind, input, recorder, exchange } = saved;
  if (kind !== tips) return;
  const opens = targetOf(exchange) === undefined;
  const rule = opens ? OPEN_REQUEST : NEXT_REQUEST;
  const { 'resource-id': id, tag = '' } = input;
  recorder.that(rule, typeof id === 'string', () => misshapen(['resource-id'], id, 'a string', input));
  recorder.that(rule, typeof tag === 'string', () => misshapen(['tag'], tag, 'a string'));
  if (opens) return judgeOpening(saved, session);
  recorder.that(rule, input.input === undefined, {
    message: 'a request for the next edge has "input"',
    path: '/input',
  });
}
