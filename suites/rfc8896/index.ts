import type { Suite } from '../../harness/index.ts';
import { costForms, followedCostRequests } from '../rfc7285/index.ts';
import { basicChecks } from '../rfc8189/index.ts';
import { bodyChecks } from './checks/bodies.ts';
import { entryChecks } from './checks/entries.ts';
import { flagChecks } from './checks/flags.ts';
import { generatedChecks } from './checks/generated.ts';
import { oneCalendar } from './checks/subjects.ts';
import { timeChecks } from './checks/times.ts';
import { tlsChecks } from './checks/tls.ts';
import { calendarForm } from './messages/answers.ts';
import { requirements } from './requirements/calendars.ts';
import { titles } from './requirements/titles.ts';
import { followedRequests } from './resources/followed.ts';

export { asCalendar, judgeCalendarOf } from './checks/subjects.ts';
export { lastingRefusal } from './checks/tls.ts';
export { CALENDARS, FORMAT_RULES as CALENDAR_RULES } from './messages/answers.ts';
export { calendarOf } from './resources/calendars.ts';

export const rfc8896: Suite = {
  requirements,
  titles,
  checks: [
    ...entryChecks,
    ...timeChecks,
    ...flagChecks,
    ...bodyChecks,
    ...tlsChecks,
    ...basicChecks(oneCalendar),
    ...generatedChecks,
  ],
  amendments: [costForms.with(calendarForm), followedCostRequests.with(followedRequests)],
  loadSaved: () => import('./saved/index.ts'),
};
