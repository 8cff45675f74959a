// Sets of requirements that several variants bear on.
import type { RuleId } from '../../core/fault.ts';

export const CURRENT: RuleId = 'rfc8895/6.7.2/copy-current';

export const COPIES: RuleId[] = [CURRENT, 'rfc8895/6.7.2/same-updates', 'rfc8895/6.7.2/across-services'];

/** Both of our readers, on first replacements and on control messages. */
export const EVENTS: RuleId[] = [
  'rfc8895/5.1/event-format',
  'rfc8895/5.1/stock-client',
  'rfc8895/6.4/full-replacement',
  'rfc8895/7.6/closes-when-empty',
];

export const CONTROL: RuleId[] = [
  'rfc8895/7.5/add',
  'rfc8895/7.5/remove',
  'rfc8895/7.5/empty-remove',
  'rfc8895/7.6/add-before-remove',
  'rfc8895/7.6/closes-when-empty',
  'rfc8895/7.6/remove-twice',
];

export const CONTROL_URIS: RuleId[] = [
  'rfc8895/7.1/unique-uri',
  'rfc8895/7.1/uri-suffices',
  'rfc8895/7.1/uri-not-reused',
  'rfc8895/7.1/hard-to-guess',
  'rfc8895/7.6/closed-404',
];
