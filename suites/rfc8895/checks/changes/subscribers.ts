import type { Context, Copy, RequirementId, Resource, Subscription } from '../../../../harness/index.ts';
import { Denied, Disturbed, Follower, isSuccess, Refused, unlessUntested } from '../../../../harness/index.ts';
import { costMap, networkMap } from '../../../rfc7285/index.ts';
import { ORDER, PROPERTY_ORDER } from '../../events/order.ts';
import type { SubstreamCopy } from '../../events/substream-copy.ts';
import { PATCH_RULES } from '../../events/updates.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { isRefusal, NoRoom, orRefusal } from '../../streams/refusals.ts';
import type { ControlRequest, UpdateStream } from '../../streams/update-stream.ts';
import { ADD, controlled, REMOVE, STOPPED } from '../control/steps.ts';
import { hasData } from '../shared/first-data.ts';
import { withData } from '../shared/first-stream.ts';
import { leftUnseen, listedBy, SMALL_BYTES, type Substream, unusable } from '../shared/services.ts';
import type { Clients } from './carrier.ts';
import { ACROSS, CHANGE_RULES, CopyJudge, CURRENT, type Role, SAME } from './copy-judge.ts';
import { openInParts } from './in-parts.ts';

export const AFTER_STOPPED = 'rfc8895/6.7.1/silent-after-stopped';
export const PART_RULES: RequirementId[] = ['rfc8895/5.2/multipart-data-id', 'rfc8895/6.7.3/static-parts'];
export const ALL_CHANGE_RULES: RequirementId[] = [
  ...CHANGE_RULES,
  ...PATCH_RULES,
  ...PART_RULES,
  AFTER_STOPPED,
  ORDER,
  PROPERTY_ORDER,
];
const CURRENT_TAG = 'rfc8895/6.5/current-tag';
const STALE_TAG = 'rfc8895/6.5/stale-tag';
/** With the twin and the stream of another service, as many as a few ordinary clients open. */
const MOST_PARTS = 6;
/** Services that serve a faulty control request, which spoils the stream, so that we send none. */
const lenient = new WeakSet<Resource>();

function roleOf({ id }: Copy): Role | undefined {
  if (id.startsWith('gone')) return undefined;
  if (id.startsWith('full')) return 'full only';
  return id.startsWith('tagged') ? 'current tag' : 'plain';
}

export function usableBy(service: Resource): Resource[] {
  return listedBy(service).filter((resource) => !resource.kind.carrier && !unusable.get(service)?.has(resource));
}

/** The network maps come last, in "add" and by ID, to tempt a server that sends in either order. */
export function numbered(substreams: Substream[], prefix = ''): Subscription[] {
  const rank = ({ resource }: Substream): number => Number(resource.is(networkMap));
  return substreams
    .toSorted((a, b) => rank(a) - rank(b))
    .map((substream, at) => ({ ...substream, id: `${prefix}${rank(substream) ? 'map' : 'data'}${at}` }));
}

/** The same substreams the other way round, for a server that sends updates in the reverse order of their requests. */
export function mapsFirst(add: Subscription[]): Subscription[] {
  return add.toReversed().map((each, at) => ({ ...each, id: `${String(at).padStart(2, '0')}${each.id}` }));
}

/** The streams that stand by while the data changes, with a copy for each rule about change. */
export class Subscribers implements Clients<Role> {
  readonly follower: Follower<Role>;
  private readonly copyJudge: CopyJudge;
  /** A version of a network map as a stream first sent it. */
  private early?: Substream;
  private removed: SubstreamCopy[] = [];

  constructor(
    private readonly service: Resource,
    private readonly context: Context,
  ) {
    this.follower = new Follower<Role>(context);
    this.copyJudge = new CopyJudge(this.follower, context);
  }

  get failed(): boolean {
    return this.copyJudge.failed;
  }

  /** Opens the streams, as many as the server has room for, and waits for their first replacements. */
  async subscribe(substreams: Substream[]): Promise<void> {
    const { site, random } = this.context;
    const add = await this.follower.answerable(numbered(substreams, `s${random.word(3)}`));
    const streams = await this.openMain(add);
    const main = streams[0] as UpdateStream;
    const shared = add.filter(({ id }) => main.copies.has(id));
    for (const stream of streams) this.follower.follow(stream, roleOf);
    const twin = async (): Promise<void> =>
      this.follower.follow(await this.openIfRoom(this.service, mapsFirst(shared), SAME), () => 'twin');
    const across = async (): Promise<void> => {
      const common = (other: Resource): Subscription[] =>
        shared.filter(({ resource }) => usableBy(other).includes(resource));
      const [other] = site.all(updateStream).filter((each) => each !== this.service && common(each).length > 0);
      const expect = this.context.expect.rule(ACROSS);
      if (!other) return expect.notOffered('No two update streams carry the same resource.');
      if (await withData(other, this.context).catch(() => undefined))
        this.follower.follow(await this.openIfRoom(other, common(other), ACROSS), () => 'other service');
    };
    // With room for two streams only, one service shows the first of these rules and the next one the second.
    for (const open of site.all(updateStream)[0] === this.service ? [twin, across] : [across, twin]) await open();
    await this.follower.refresh();
    await this.copyJudge.judge();
    await this.exerciseControl(main, shared);
  }

  /** Judges the copies after a change. The queries have been sent since. */
  async judge(): Promise<boolean> {
    const moved = this.follower.queries.filter(({ changed }) => changed);
    const changed = await this.copyJudge.judge();
    if (
      this.removed.some((copy) =>
        moved.some(({ resource, input }) => resource === copy.resource && input === copy.subscription.input),
      )
    ) {
      this.copyJudge.passLater(AFTER_STOPPED);
    }
    return changed;
  }

  /** Ends the streams, and opens one more with the tag that a network map had at the start. */
  async finish(): Promise<void> {
    const { early, context } = this;
    const now = early && this.follower.query(early.resource).fresh;
    if (!early || !now || this.copyJudge.hasFailedOn(early.resource)) return;
    if (now.tags instanceof Error || now.tags[0]?.tag === early.tag) return;
    await openerOf(context).closeAll();
    const follower = new Follower<Role>(context);
    const stream = await orRefusal(openerOf(context).open(this.service, [{ ...early, id: 'older' }]));
    if (stream instanceof Refused) return context.expect.rule(STALE_TAG).fail(stream.flaw, 'refused');
    if (isRefusal(stream)) return leftUnseen([STALE_TAG], stream.message, context);
    follower.follow(stream, () => 'older tag');
    await new CopyJudge(follower, context).judge();
    const { content } = stream.copy('older');
    const { fresh } = follower.query(early.resource);
    if (content && fresh && stream.copy('older').events > 0 && !early.resource.kind.differs(fresh, content))
      context.expect.rule(STALE_TAG).pass();
  }

  /** One stream, or several where the server limits a request or its substreams. The first has what matters most. */
  private async openMain(add: Subscription[]): Promise<UpdateStream[]> {
    const { service, context } = this;
    const few = [
      ...new Set([add.find(({ resource }) => resource.kind === costMap), add.at(-1)].flatMap((each) => each ?? [])),
    ];
    const posts = add.filter(
      (each) => each.input && add.find(({ resource }) => resource.kind === each.resource.kind) === each,
    );
    const declining = posts
      .filter((each) => !few.includes(each))
      .map((each) => ({ ...each, id: `full${each.id}`, incremental: false }));
    const extras = await this.extrasFor(few);
    const all = [...add, ...extras, ...declining];
    const { streams, refusal } = await openInParts(service, all, [...few, ...extras], MOST_PARTS, context);
    if (streams.length === 0) throw refusal;
    if (!refusal) return streams;
    const leftOut = all.some(({ id }) => !streams.some(({ copies }) => copies.has(id)));
    leftUnseen(leftOut ? ALL_CHANGE_RULES : [ORDER, PROPERTY_ORDER, SAME, ACROSS], refusal.message, context);
    return streams;
  }

  private async extrasFor(few: Subscription[]): Promise<Subscription[]> {
    const { context, service } = this;
    const sizes = await Promise.all(
      few.map(
        async ({ resource, input }) => (await unlessUntested(() => context.answers.need(resource, input)))?.bytes ?? 0,
      ),
    );
    const cheap = few.filter((_, at) => (sizes[at] as number) <= 16 * SMALL_BYTES || sizes[at] === Math.min(...sizes));
    const canRemove = await unlessUntested(async () => {
      await controlled(service, context).catch((error) => {
        if (error instanceof Denied) leftUnseen([AFTER_STOPPED], error.message, context);
        throw error;
      });
      return true;
    });
    const extras: Subscription[] = cheap.flatMap((each) => [
      { ...each, id: `full${each.id}`, incremental: false },
      ...(canRemove ? [{ ...each, id: `gone${each.id}` }] : []),
    ]);
    if (service.capability('support-stream-control') === false)
      context.expect.rule(AFTER_STOPPED).notOffered(`${service.id} offers no stream control.`);
    const map = cheap.find(({ resource }) => resource.kind === networkMap);
    if (!map || context.observations.failureAmong([CURRENT_TAG], [service.id])) return extras;
    // A JSON Patch counts on the order of prefixes that a stream gave, so the version that we hold comes from one.
    const stream = await orRefusal(openerOf(context).open(service, [{ ...map, id: 'version' }]));
    if (isRefusal(stream)) return extras;
    await stream.until(() => hasData(stream, 'version'));
    const { tags, json } = stream.copy('version');
    await stream.close();
    this.early = tags[0] && { resource: map.resource, tag: tags[0].tag, holding: json };
    return this.early ? [...extras, { ...this.early, id: `tagged${map.id}` }] : extras;
  }

  private async openIfRoom(
    service: Resource,
    add: Subscription[],
    rule: RequirementId,
  ): Promise<UpdateStream | undefined> {
    const { streams, refusal } = await openInParts(service, add, [], 1, this.context);
    if (refusal instanceof NoRoom && streams.length === 0) {
      this.context.expect
        .rule(rule)
        .notExercised(`The server takes too few streams at once to show it. ${refusal.message}`);
    } else if (refusal) leftUnseen([rule], refusal.message, this.context);
    return streams[0];
  }

  /** Updates have to go on after each kind of control request, and reach what one has added. */
  private async exerciseControl(main: UpdateStream, add: Subscription[]): Promise<void> {
    const { service, context, follower } = this;
    const sound = (rule: RequirementId): boolean => !context.observations.failureAmong([rule], [service.id]);
    const leaving = main.active.filter(({ id }) => id.startsWith('gone'));
    if (leaving.length === 0 || main.issuedUri.shared) return;
    const faulty = lenient.has(service) ? undefined : await orRefusal(main.provoke('{"remove":["neveradded"]}'));
    if (isRefusal(faulty)) leftUnseen([CURRENT], faulty.message, context);
    else if (faulty && isSuccess(faulty)) {
      lenient.add(service);
      throw new Disturbed(`${service.id} serves a faulty control request.`);
    }
    if (sound(REMOVE) && (await this.control(main, { remove: leaving.map(({ id }) => id) }, AFTER_STOPPED))) {
      if (await main.untilDue([STOPPED], () => leaving.every(({ stopped }) => stopped))) this.removed = leaving;
    }
    const joining = add
      .filter(({ id }) => main.copies.has(`gone${id}`))
      .flatMap((each) => [
        { ...each, id: `added${each.id}` },
        { ...each, id: `addedfull${each.id}`, incremental: false },
      ]);
    if (!sound(ADD) || joining.length === 0 || !(await this.control(main, { add: joining }, ADD))) return;
    follower.follow(main, ({ id }) => (id.startsWith('added') ? 'added' : undefined));
    await this.copyJudge.judge();
  }

  /** False if it is refused, which leaves a gap in `rule`. A refusal that is a fault has a check of its own. */
  private async control(stream: UpdateStream, request: ControlRequest, rule: RequirementId): Promise<boolean> {
    const reply = await orRefusal(stream.control(request));
    if (!isRefusal(reply)) return true;
    const reason =
      reply instanceof Refused
        ? `${this.service.id} refuses a control request on a stream of ${stream.copies.size} substreams (${reply.status}).`
        : reply.message;
    leftUnseen([rule], reason, this.context);
    return false;
  }
}
