// The rules that requests to a view put to the test on the side.
import type { RequirementId } from '../../../../harness/index.ts';
import { VIEW_ERRORS } from '../../messages/errors.ts';
import { ANNOUNCED, APPLIES, EDGE_TYPE } from '../../messages/items.ts';
import { NEXT_RESPONSE, OPEN_RESPONSE, SEQUENCE } from '../../messages/summary.ts';
import { VIEW_URI } from '../../messages/view-uri.ts';
import { ACCEPT } from '../../views/edges.ts';
import { POLL_ANSWERED } from '../../views/long-polls.ts';
import { OPENS } from '../../views/opener.ts';
import { NEXT_EDGE } from '../../views/summaries.ts';
import { PATHS, TAG_IDENTIFIES } from '../../views/versions.ts';
import { RIGHT_SHIFT } from '../../views/view.ts';
import { CONTINUITY, FEASIBILITY } from '../../views/view-client.ts';
import { CURRENT, DEPENDENT_TAGS, NULLS } from './copy-judge.ts';

export const OPENING_RULES: RequirementId[] = [OPENS, OPEN_RESPONSE, VIEW_URI, SEQUENCE];
export const SUMMARY_RULES: RequirementId[] = [NEXT_EDGE, NEXT_RESPONSE];
export const SNAPSHOT_RULES: RequirementId[] = [FEASIBILITY, EDGE_TYPE, ACCEPT];
export const REFUSAL_RULES: RequirementId[] = [VIEW_ERRORS.status, VIEW_ERRORS.body];
/** These need a window of several versions. */
export const STEP_RULES: RequirementId[] = [CONTINUITY, PATHS, TAG_IDENTIFIES, APPLIES, ANNOUNCED];
/** These need a change while we look on. */
export const CHANGE_RULES: RequirementId[] = [CURRENT, DEPENDENT_TAGS, NULLS, POLL_ANSWERED, RIGHT_SHIFT];
