import { messageRules } from './messages.ts';
import { operationRules } from './operation.ts';
import { streamControlRules } from './stream-control.ts';
import { updateStreamRules } from './update-streams.ts';

export const requirements = [...messageRules, ...updateStreamRules, ...streamControlRules, ...operationRules];
