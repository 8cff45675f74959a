// The rules that bind clients which filter an advertisement.
import type { JsonObject } from '../../../harness/index.ts';
import { isObject, misshapen } from '../../../harness/index.ts';
import type { SavedInput } from '../../../harness/saved/index.ts';
import { CODES, type Code, MISSING, WRONG_TYPE } from '../../rfc7285/index.ts';
import { expectErrorFor, POSTS_INPUT } from '../../rfc7285/saved/index.ts';
import { CAPABILITIES } from '../messages/advertisement.ts';
import { readCapability } from '../messages/capabilities.ts';
import { FILTERS } from '../resources/filtered-advertisement.ts';

const VALUE_ERROR: Code = 'E_INVALID_FIELD_VALUE';

function judgeEntry(entry: JsonObject, at: number, saved: SavedInput): void {
  const { 'capability-type': type, 'capability-value': value } = entry;
  if (readCapability(entry, [CAPABILITIES, at], { members: POSTS_INPUT, value: POSTS_INPUT }, saved.recorder).sound)
    return;
  if (type === undefined || value === undefined)
    expectErrorFor(saved, { rule: MISSING, what: 'an incomplete capability', codes: ['E_MISSING_FIELD', VALUE_ERROR] });
  else if (type === null || value === null || (typeof type === 'string' && isObject(value)))
    expectErrorFor(saved, {
      rule: 'rfc9241/5.6/invalid-capability',
      what: 'an invalid capability',
      codes: [VALUE_ERROR],
    });
}

export function judgeInput(saved: SavedInput): void {
  const { kind, input, recorder } = saved;
  if (!FILTERS.some((filter) => filter === kind)) return;
  const entries = input[CAPABILITIES];
  if (!Array.isArray(entries)) {
    recorder.fail(POSTS_INPUT, misshapen([CAPABILITIES], entries, 'an array', input));
    if (entries === undefined)
      expectErrorFor(saved, { rule: 'rfc9241/5.3/list-required', what: `no "${CAPABILITIES}"`, codes: CODES });
    if (typeof entries === 'string')
      expectErrorFor(saved, {
        rule: WRONG_TYPE,
        what: `text as "${CAPABILITIES}"`,
        codes: ['E_INVALID_FIELD_TYPE', VALUE_ERROR],
      });
    return;
  }
  for (const [at, entry] of entries.entries()) {
    if (isObject(entry)) judgeEntry(entry, at, saved);
    else recorder.fail(POSTS_INPUT, misshapen([CAPABILITIES, at], entry, 'an object with a capability'));
  }
}
