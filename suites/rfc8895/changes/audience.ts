import type { Context } from '../../../harness/checks/context.ts';
import { Follower } from '../../../harness/following/follower.ts';
import { isSuccess } from '../../../harness/http/messages.ts';
import { tagsOf } from '../../../harness/messages/content.ts';
import { differenceOf } from '../../../harness/messages/difference.ts';
import type { Resource } from '../../../harness/site/resource.ts';
import { UNIQUE } from '../../../harness/streams/control-uris.ts';
import type { Copy, Subscription } from '../../../harness/streams/copy.ts';
import type { UpdateStream } from '../../../harness/streams/update-stream.ts';
import { Refused, Unsettled, Untested, unlessUntested } from '../../../harness/verdicts/outcomes.ts';
import type { RequirementId } from '../../../requirements/catalogue.ts';
import { UNKNOWN_REMOVE } from '../control/errors.ts';
import { ADD, controlled, REMOVE, STOPPED } from '../control/shared.ts';
import { unusable } from '../opening.ts';
import { baseline, hasData, listedBy, type Service, SMALL_BYTES, type Wish } from '../services.ts';
import { ACROSS, Referee, type Role, SAME } from './blame.ts';

export const AFTER_STOPPED = 'rfc8895/6.7.1/silent-after-stopped';
const ROLES: Record<string, Role> = { full: 'full only', tagged: 'current tag' };
/** Services on which our control requests spoil the stream, so that it is opened again and left alone. */
const touchy = new WeakSet<Service>();

export function usableBy(service: Service, { site }: Context): Resource[] {
  return listedBy(service, site).filter((resource) => !unusable.get(service)?.has(resource));
}

/** The network maps come last, in "add" and by ID, to tempt a server that sends in either order. */
export function numbered(wishes: Wish[], prefix = ''): Subscription[] {
  const isMap = ({ resource }: Wish): number => Number(resource.kind === 'network-map');
  return wishes
    .toSorted((a, b) => isMap(a) - isMap(b))
    .map((wish, at) => ({ ...wish, id: `${prefix}${isMap(wish) ? 'map' : 'data'}${at}` }));
}

/** The same substreams the other way round, for a server that sends updates in the reverse order of their requests. */
export function mapsFirst(add: Subscription[]): Subscription[] {
  return add.toReversed().map((each, at) => ({ ...each, id: `${String(at).padStart(2, '0')}-${each.id}` }));
}

/** The streams that stand by while the data changes, with a copy for each rule about change. */
export class Audience {
  readonly follower: Follower<Role>;
  readonly referee: Referee;
  private readonly service: Service;
  private readonly context: Context;
  /** A version of a network map as a stream first sent it. */
  private early?: Wish;
  private removed: Copy[] = [];

  constructor(service: Service, context: Context) {
    this.service = service;
    this.context = context;
    this.follower = new Follower<Role>(context);
    this.referee = new Referee(this.follower, context);
  }

  /** Opens the streams, as many as the server has room for, and waits for their first replacements. */
  async gather(wishes: Wish[]): Promise<void> {
    const { site, random } = this.context;
    const add = await this.follower.answerable(numbered(wishes, `${random.word(3)}-`));
    const main = await this.openMain(add);
    const shared = add.filter(({ id }) => main.copies.has(id));
    this.follower.follow(main, ({ id }) =>
      id.startsWith('gone') ? undefined : (ROLES[id.replace(/-.*/, '')] ?? 'plain'),
    );
    const twin = async (): Promise<void> =>
      this.follower.follow(await this.openIfRoom(this.service, mapsFirst(shared), SAME), () => 'twin');
    const across = async (): Promise<void> => {
      const common = (other: Service): Subscription[] =>
        shared.filter(({ resource }) => usableBy(other, this.context).includes(resource));
      const [other] = site.all('update-stream').filter((each) => each !== this.service && common(each).length > 0);
      const expect = this.context.expect.rule(ACROSS);
      if (!other) return expect.notOffered('No two update streams carry the same resource.');
      if (await baseline(other, this.context).catch(() => undefined))
        this.follower.follow(await this.openIfRoom(other, common(other), ACROSS), () => 'other service');
    };
    // With room for two streams only, one service shows the first of these rules and the next one the second.
    for (const open of site.all('update-stream')[0] === this.service ? [twin, across] : [across, twin]) await open();
    await this.follower.refresh();
    await this.referee.judge();
    await this.exerciseControl(main, shared);
  }

  /** Judges the copies after a change. The questions have been asked since. */
  async judge(): Promise<boolean> {
    const moved = this.follower.questions.filter(({ changed }) => changed);
    const changed = await this.referee.judge();
    if (
      this.removed.some((copy) =>
        moved.some(({ resource, input }) => resource === copy.resource && input === copy.subscription.input),
      )
    ) {
      this.referee.passLater(AFTER_STOPPED);
    }
    return changed;
  }

  /** Ends the streams, and opens one more with the tag that a network map had at the start. */
  async returnWithOlderTag(): Promise<void> {
    const { early, context } = this;
    const now = early && this.follower.question(early.resource).fresh;
    if (!early || !now || this.referee.failed || tagsOf(now)[0]?.tag === early.tag) return;
    await context.opener.closeAll();
    const follower = new Follower<Role>(context);
    const stream = await context.opener.open(this.service, [{ ...early, id: 'older' }]).catch((error) => {
      throw error instanceof Refused
        ? context.expect.audit.fatal('rfc8895/6.5/stale-tag', error.flaw, 'refused')
        : error;
    });
    follower.follow(stream, () => 'older tag');
    await new Referee(follower, context).judge();
    const [{ content }, { fresh }] = [stream.copy('older'), follower.question(early.resource)];
    if (content && fresh && stream.copy('older').events > 0 && !differenceOf(fresh, content, true))
      context.expect.rule('rfc8895/6.5/stale-tag').pass();
  }

  /** A server can limit its substreams, or refuse one of our extras for a fault that has a check of its own. */
  private async openMain(add: Subscription[]): Promise<UpdateStream> {
    const few = [add.find(({ resource }) => resource.kind === 'cost-map'), add.at(-1)].flatMap((each) => each ?? []);
    for (const list of [[...add, ...(await this.extrasFor([...new Set(few)]))], add]) {
      try {
        return await this.context.opener.open(this.service, list);
      } catch (error) {
        this.context.clock.signal.throwIfAborted();
        if (!(error instanceof Refused || error instanceof Untested)) throw error;
      }
    }
    return this.context.opener.open(this.service, [...new Set(few)]);
  }

  private async extrasFor(few: Subscription[]): Promise<Subscription[]> {
    const { context, service } = this;
    const sizes = await Promise.all(
      few.map(
        async ({ resource, input }) => (await unlessUntested(() => context.answers.need(resource, input)))?.bytes ?? 0,
      ),
    );
    const cheap = few.filter((_, at) => (sizes[at] as number) <= 16 * SMALL_BYTES || sizes[at] === Math.min(...sizes));
    const canRemove = await unlessUntested(async () => (await controlled(service, context)) ?? true);
    const extras: Subscription[] = cheap.flatMap((each) => [
      { ...each, id: `full-${each.id}`, incremental: false },
      ...(canRemove ? [{ ...each, id: `gone-${each.id}` }] : []),
    ]);
    if (service.capability('support-stream-control') === false)
      context.expect.rule(AFTER_STOPPED).notOffered(`${service.id} offers no stream control.`);
    const map = cheap.find(({ resource }) => resource.kind === 'network-map');
    if (!map) return extras;
    // A JSON Patch counts on the order of prefixes that a stream gave, so the version that we hold comes from one.
    const stream = await context.opener.open(service, [{ ...map, id: 'version' }]);
    await stream.until(() => hasData(stream, 'version'));
    const { tags, json } = stream.copy('version');
    await stream.close();
    this.early = tags[0] && { resource: map.resource, tag: tags[0].tag, holding: json };
    return this.early ? [...extras, { ...this.early, id: `tagged-${map.id}` }] : extras;
  }

  private async openIfRoom(
    service: Service,
    add: Subscription[],
    rule: RequirementId,
  ): Promise<UpdateStream | undefined> {
    const stream = await this.context.opener.openIfRoom(service, add);
    if (!stream) this.context.expect.rule(rule).moot('The server takes too few streams at once to show it.');
    return stream;
  }

  /** Updates have to go on after each kind of control request, and reach what one has added. */
  private async exerciseControl(main: UpdateStream, add: Subscription[]): Promise<void> {
    const { service, context, follower } = this;
    const sound = (...rules: RequirementId[]): boolean =>
      !context.ledger.failureAmong([UNIQUE, ...rules], [service.id]);
    const leaving = main.active.filter(({ id }) => id.startsWith('gone'));
    if (leaving.length === 0 || touchy.has(service) || !sound()) return;
    if (sound(UNKNOWN_REMOVE) && isSuccess(await main.provoke('{"remove":["never-added"]}'))) {
      touchy.add(service);
      throw new Unsettled(`${service.id} serves a faulty control request.`);
    }
    const joining = add
      .filter(({ id }) => main.copies.has(`gone-${id}`))
      .flatMap((each) => [
        { ...each, id: `added-${each.id}` },
        { ...each, id: `added-full-${each.id}`, incremental: false },
      ]);
    try {
      if (sound(STOPPED, REMOVE)) {
        await main.control({ remove: leaving.map(({ id }) => id) });
        if (await main.until(() => leaving.every(({ stopped }) => stopped))) this.removed = leaving;
      }
      if (!sound(ADD)) return;
      await main.control({ add: joining }).catch((error) => {
        if (!(error instanceof Untested)) throw error;
        touchy.add(service);
        throw new Unsettled(error.message);
      });
      follower.follow(main, ({ id }) => (id.startsWith('added') ? 'added' : undefined));
      await this.referee.judge();
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
    }
  }
}
