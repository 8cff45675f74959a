import type { Arbitrary } from 'fast-check';
import type { Context, FastCheck, RequirementId, Resource, Subscription } from '../../../../harness/index.ts';
import {
  Blocked,
  campaign,
  check,
  eachOf,
  fuzzing,
  heldInCase,
  ifRefused,
  isSuccess,
  shrinkingBy,
} from '../../../../harness/index.ts';
import { ALL_OR_NOTHING } from '../../events/receiver.ts';
import { addOf } from '../../events/substream-copy.ts';
import { updateStream } from '../../resources/update-stream.ts';
import type { ControlRequest, UpdateStream } from '../../streams/update-stream.ts';
import { BAD, expectRefusal } from '../shared/bad-requests.ts';
import { hasData } from '../shared/first-data.ts';
import { openSmall, withData } from '../shared/first-stream.ts';
import { CLOSED_404, CLOSES_WHEN_EMPTY, EMPTY_REMOVE, expectEnd, expectGone } from './closing.ts';
import { ADD_WITH_EMPTY_REMOVE, BAD_ADD, REUSED_ID, STATUS, UNKNOWN_REMOVE } from './errors.ts';
import { ADD, controlledWithData, expectStopped, expectUndisturbed, REMOVE, STOPPED } from './steps.ts';

/** Substreams are numbered. A stream opens with 0 and 1. */
interface Request {
  add: number[];
  /** Also add a resource that does not exist. Stored cases have this name. */
  stranger: boolean;
  remove: number[] | null;
}

const NAME = 'stream control';
const VALUE = 'E_INVALID_FIELD_VALUE';
const TWICE = 'rfc8895/7.6/remove-twice';
const SWAP = 'rfc8895/7.6/add-before-remove';
const RULES: RequirementId[] = [
  ...([ADD, REMOVE, EMPTY_REMOVE, ALL_OR_NOTHING, SWAP, CLOSES_WHEN_EMPTY, STATUS] as const),
  ...([BAD_ADD, UNKNOWN_REMOVE, TWICE, REUSED_ID, ADD_WITH_EMPTY_REMOVE, CLOSED_404, STOPPED] as const),
];

const numbers = { type: 'array', items: { type: 'integer', minimum: 0 }, uniqueItems: true };
const schema = {
  type: 'array',
  items: {
    type: 'object',
    required: ['add', 'stranger', 'remove'],
    properties: { add: numbers, stranger: { type: 'boolean' }, remove: { ...numbers, type: ['array', 'null'] } },
  },
};

const idOf = (number: number): string => `s${number}`;

/** Sections 7.5 and 7.6, as a state machine. */
export class ControlModel {
  readonly used = new Set([0, 1]);
  readonly active = new Set([0, 1]);

  /** The rule that makes a request an error, if one does. */
  errorIn({ add, stranger, remove }: Request): RequirementId | undefined {
    if (stranger) return BAD_ADD;
    if (add.some((id) => this.used.has(id))) return REUSED_ID;
    if (remove?.some((id) => !this.used.has(id))) return UNKNOWN_REMOVE;
    return add.length > 0 && remove?.length === 0 ? ADD_WITH_EMPTY_REMOVE : undefined;
  }

  /** Carries out a valid request, and gives the rule that says most about it. */
  apply({ add, remove }: Request): RequirementId {
    const again = remove?.some((id) => !this.active.has(id));
    const leaving = remove?.length === 0 ? [...this.active] : (remove ?? []);
    const swap = [...this.active].every((id) => leaving.includes(id));
    for (const id of leaving) this.active.delete(id);
    for (const id of add) {
      this.used.add(id);
      this.active.add(id);
    }
    if (remove?.length === 0) return EMPTY_REMOVE;
    if (swap) return add.length > 0 ? SWAP : CLOSES_WHEN_EMPTY;
    return again ? TWICE : remove ? REMOVE : ADD;
  }
}

/** The RFC does not say what a request with neither member means. */
const isMeaningful = ({ add, stranger, remove }: Request): boolean => add.length > 0 || stranger || remove !== null;

function requests(fc: FastCheck): Arbitrary<Request[]> {
  const ids = (min: number, max: number): Arbitrary<number[]> =>
    fc.uniqueArray(fc.integer({ min, max }), { minLength: 1, maxLength: 2 });
  const rarely = <T>(usual: Arbitrary<T>, rare: Arbitrary<T>, weight: number): Arbitrary<T> =>
    fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
  const request = fc.record({
    add: fc.oneof(fc.constant<number[]>([]), rarely(ids(2, 7), ids(0, 3), 5)),
    stranger: rarely(fc.constant(false), fc.constant(true), 9),
    remove: fc.oneof(fc.constant(null), rarely(rarely(ids(0, 3), ids(0, 7), 3), fc.constant<number[]>([]), 7)),
  });
  const meaningful = request.filter(isMeaningful);
  return shrinkingBy(fc, fc.array(meaningful, { minLength: 1, maxLength: 8, size: 'max' }), simpler);
}

function* simpler(series: Request[]): Generator<Request[]> {
  for (const at of series.length > 1 ? series.keys() : []) yield series.toSpliced(series.length - 1 - at, 1);
  for (const [at, request] of series.entries()) {
    const { add, stranger, remove } = request;
    const smaller: Partial<Request>[] = [
      ...(remove ? [{ remove: null }] : []),
      ...(stranger ? [{ stranger: false }] : []),
      ...add.map((_, index) => ({ add: add.toSpliced(index, 1) })),
      ...(remove && remove.length > 1 ? remove.map((_, index) => ({ remove: remove.toSpliced(index, 1) })) : []),
    ];
    for (const each of smaller.map((change) => ({ ...request, ...change })).filter(isMeaningful))
      yield series.with(at, each);
  }
}

function wordsFor({ add, stranger, remove }: Request): string {
  const added = [...add.map(idOf), ...(stranger ? ['an unknown resource'] : [])];
  return [added.length > 0 && `add ${added.join(', ')}`, remove && `remove ${remove.map(idOf).join(', ') || '[]'}`]
    .filter(Boolean)
    .join(' and ');
}

/** Gives whether the server refused it rightly. */
async function sendInvalid(
  stream: UpdateStream,
  request: Request,
  sent: ControlRequest,
  context: Context,
): Promise<boolean> {
  const add = {
    ...addOf(sent.add ?? []),
    ...(request.stranger && { [BAD]: { 'resource-id': 'no-such-resource-4711' } }),
  };
  const reply = await stream.provoke(
    JSON.stringify({ add: Object.keys(add).length > 0 ? add : undefined, remove: sent.remove }),
  );
  const error = expectRefusal(reply, STATUS, { codes: [VALUE] }, `the control request "${wordsFor(request)}"`, context);
  return error?.code === VALUE && !isSuccess(reply);
}

async function expectCarriedOut(stream: UpdateStream, request: Request, context: Context, ms: number): Promise<void> {
  const words = `"${wordsFor(request)}"`;
  const served = await stream.until(() => hasData(stream, ...request.add.map(idOf)), { tolerant: true, ms });
  expectUndisturbed(stream, words, context);
  if (!served)
    throw context.expect
      .of(stream, ADD)
      .fatal({ message: `after ${words}, no data came within ${context.clock.timeoutText}` });
  await expectStopped(stream, context, words, ms);
}

/** `times` gets how long each valid request took to show. */
async function play(
  service: Resource,
  series: Request[],
  outer: Context,
  ms: number,
  times: (ms: number) => void,
): Promise<void> {
  const substream = await withData(service, outer);
  const subscribe = (ids: number[]): Subscription[] => ids.map((id) => ({ ...substream, id: idOf(id) }));
  const stream = await openSmall(service, subscribe([0, 1]), outer);
  const model = new ControlModel();
  let refusedBefore = false;
  for (const request of [...series, { add: [], stranger: false, remove: [] }]) {
    const start = performance.now();
    const error = model.errorIn(request);
    const sent = {
      add: request.add.length > 0 ? subscribe(request.add) : undefined,
      remove: request.remove?.map(idOf),
    };
    if (model.active.size === 0) return error ? undefined : expectGone(stream, sent, outer);
    const context = { ...outer, expect: outer.expect.rule(error ?? model.apply(request)) };
    if (error) {
      refusedBefore = await sendInvalid(stream, request, sent, context);
      if (refusedBefore) continue;
      return;
    }
    await stream.control(sent).catch(ifRefused(({ flaw }) => context.expect.fatal(flaw, 'refused')));
    if (model.active.size > 0) await expectCarriedOut(stream, request, context, ms);
    else if (!(await expectEnd(stream, `"${wordsFor(request)}"`, context, ms))) return;
    heldInCase(context, context.expect.id, ...(refusedBefore ? ([ALL_OR_NOTHING] as const) : []));
    times(performance.now() - start);
  }
}

export const modelChecks = [
  check(
    REMOVE,
    eachOf(updateStream),
    {
      sends: 'Generated series of valid and invalid control requests.',
      expects:
        'After each, the answer, the data, the "stopped" and the end that a model of sections 7.5 and 7.6 predicts.',
      also: RULES,
      phase: 'generate',
      enabled: fuzzing,
      property: { name: NAME, schema },
      needs: controlledWithData,
    },
    async (service, context) => {
      const failure = context.options.replay
        ? undefined
        : context.observations.failureAmong(
            [...RULES, 'rfc8895/7.1/unique-uri', 'rfc8895/7.1/uri-not-reused'],
            [service.id],
          );
      if (failure instanceof Blocked) return context.expect.notExercised(failure.message);
      let slowestMs: number | undefined;
      const times = (ms: number): void => {
        slowestMs = Math.max(slowestMs ?? 0, ms);
      };
      await campaign<Request[]>(
        {
          name: NAME,
          generate: requests,
          run: (series, inner, ms) => play(service, series, inner, ms, times),
          describe: (series) => ({ words: ['open s0, s1', ...series.map(wordsFor)].join('; '), steps: series.length }),
          streams: 1,
          share: context.options.driver || context.options.trigger ? 0.25 : 1,
          slowestMs: () => slowestMs ?? context.clock.timeoutMs,
        },
        context,
        context.options.replay ? [] : context.observations.failed(),
      );
    },
  ),
];
