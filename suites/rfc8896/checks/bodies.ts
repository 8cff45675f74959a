// Checks on the bodies as they came, of a plain request and of the same one for a calendar.
import { isUtf8 } from 'node:buffer';
import type { Context, JsonObject, Reply } from '../../../harness/index.ts';
import {
  asObject,
  Blocked,
  check,
  isObject,
  isSuccess,
  member,
  NotExercised,
  peek,
  pointer,
  refusalOf,
} from '../../../harness/index.ts';
import { type CostQuery, type CostType, carriesError, filteredCostMap, isBaseMode } from '../../rfc7285/index.ts';
import { judgeNoAttributes, NO_STRAY, SINGLE } from '../messages/answers.ts';
import { RESPONSE_MEMBER } from '../messages/attributes.ts';
import { calendarTypesOf } from '../resources/calendars.ts';
import { asCalendar, eachCalendar, eachWithCalendars, judgeCalendarOf, noCalendarIn, plainInput } from './subjects.ts';

const isServed = (reply: Reply): boolean => isSuccess(reply) && !carriesError(reply);

async function bothServed(resource: CostQuery, context: Context): Promise<Record<'single' | 'calendar', Reply>> {
  const plain = await plainInput(resource, context);
  const send = (input: JsonObject): Promise<Reply> => context.answers.send(resource, JSON.stringify(input));
  const replies = { single: await send(plain), calendar: await send(asCalendar(plain)) };
  if (!isServed(replies.single)) throw new Blocked('rfc7285/9.2.2/serves-post', resource.id);
  if (!isServed(replies.calendar)) throw new Blocked('rfc8896/5.1.2/calendars', resource.id);
  return replies;
}

/** Text in UTF-16 or UTF-32 is valid UTF-8 too, if it is ASCII, and then has zero bytes. */
const isUtf8Text = ({ body }: Reply): boolean => isUtf8(body) && !body.includes(0);

function holdsArrays(resource: CostQuery, message: unknown): boolean {
  const rows = Object.values(asObject(member(message, resource.kind.dataMember)) ?? {});
  return rows.some((row) => isObject(row) && Object.values(row).some(Array.isArray));
}

export const bodyChecks = [
  check(
    'rfc8896/3.3.2/plain-cost',
    eachCalendar,
    {
      sends: 'For each type that has a calendar, a request with no "calendared".',
      expects: 'An answer with single costs, and no calendar attributes.',
      also: [SINGLE, NO_STRAY],
    },
    async ([resource, type], context) => {
      const { expect, answers } = context;
      if (!type) throw noCalendarIn(resource);
      const plain = await plainInput(resource, context, type);
      const single = await answers.send(resource, JSON.stringify(plain));
      if (!isServed(single)) {
        if (isServed(await answers.send(resource, JSON.stringify(asCalendar(plain)))))
          throw refusalOf(single, resource.id);
        throw new Blocked('rfc7285/9.2.2/serves-post', resource.id);
      }
      const message = peek(single.body);
      if (!isObject(message)) throw new Blocked('rfc7285/8.2/json', resource.id);
      if (isBaseMode(type.mode) && holdsArrays(resource, message)) {
        const rule = type.mode === 'ordinal' ? 'rfc7285/6.1.2.2/ranks' : 'rfc7285/6.1.2.1/numbers';
        expect.recorder.contradict(SINGLE, rule);
        throw new Blocked(rule, resource.id);
      }
      expect.of(single).pass();
      judgeNoAttributes(member(message, 'meta', RESPONSE_MEMBER), expect.of(single).recorder);
    },
  ),

  check(
    'rfc8896/5.1.2/usual-meta',
    eachWithCalendars,
    {
      sends: 'A request with a calendar and one without.',
      expects: '"cost-type", and in a cost map "dependent-vtags", in both answers.',
    },
    async (resource, context) => {
      const { single, calendar } = await bothServed(resource, context);
      await judgeCalendarOf(resource, calendarTypesOf(resource)[0] as CostType, context);
      const [plainMeta, meta] = [single, calendar].map(({ body }) => member(peek(body), 'meta'));
      const names = resource.is(filteredCostMap) ? ['cost-type', 'dependent-vtags'] : ['cost-type'];
      const usual = names.filter((name) => member(plainMeta, name) !== undefined);
      if (usual.length === 0 || peek(calendar.body) === undefined)
        throw new NotExercised('We cannot read "meta" in both answers.');
      context.expect.of(calendar).none(
        usual.filter((name) => member(meta, name) === undefined),
        (name) => ({
          message: `"${name}" is missing from an answer with calendars, and stands in the one without`,
          expected: `"${name}" beside "${RESPONSE_MEMBER}"`,
          path: pointer(['meta', name]),
        }),
      );
    },
  ),

  check(
    'rfc8896/8/utf-8',
    eachWithCalendars,
    { sends: 'A request with a calendar and one without.', expects: 'UTF-8 in both answers.' },
    async (resource, context) => {
      const { single, calendar } = await bothServed(resource, context);
      if (!isUtf8Text(single)) throw new Blocked('rfc7285/8.2/json', resource.id);
      context.expect
        .of(calendar)
        .that(isUtf8Text(calendar), { message: 'an answer with calendars is not in UTF-8', expected: 'UTF-8' });
    },
  ),
];
