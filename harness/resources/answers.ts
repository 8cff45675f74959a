import { createHash } from 'node:crypto';
import type { Client } from '../http/client.ts';
import { judgeMediaType } from '../http/judge.ts';
import { headerValues, isSuccess, mediaTypesOf, type Reply } from '../http/messages.ts';
import { peek } from '../json/peek.ts';
import { isObject, type JsonObject, member } from '../json/values.ts';
import type { Evidence } from '../verdicts/flaws.ts';
import type { Observations } from '../verdicts/observations.ts';
import { Blocked, Refused, Unreadable, Untested } from '../verdicts/outcomes.ts';
import { Recorder } from '../verdicts/recorder.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import { type Caching, cachingOf } from './caching.ts';
import type { Content } from './content.ts';
import { readMessage, type SyntaxRules } from './reader.ts';
import { refusalOf } from './refusal.ts';
import type { Resource } from './resource.ts';
import { isLarger, surplusOver } from './surplus.ts';
import { TagHistory } from './tag-history.ts';

export type Answer<C extends Content = Content> = C & { evidence: Evidence; bytes: number; cache?: Caching };

/** An answer that has been judged, and need not be again if the same bytes come for the same request. */
interface LastRead {
  key: string;
  resource: Resource;
  syntaxRules?: SyntaxRules;
  content: Content;
}

/** Above this size, a body is recognised by its hash. */
const LARGE = 2 ** 16;
/** After an answer of this size that we cannot use, more of them would only cost time. */
const HUGE = 2 ** 24;

function servingRuleOf({ accepts, site }: Resource): RequirementId {
  return accepts ? site.protocol.rules.servesPost : site.protocol.rules.servesGet;
}

/** Asks resources, and judges each response on its way in. */
export class Answers {
  readonly served = new Set<string>();
  /** Why a request got no response that we could judge, by resource. */
  readonly missed = new Map<string, string>();
  readonly history: TagHistory;
  /** For resources that refused our usual request: the smaller one that they served, and what the refusal means. */
  readonly limits = new Map<Resource, { served: JsonObject; refused: JsonObject; cause: Untested }>();
  private readonly firstServed = new Map<Resource, JsonObject>();
  /** Resources whose answers to valid requests are too broken to use. */
  readonly unreadable = new Set<Resource>();
  private readonly abandoned = new Map<Resource, Blocked>();
  private readonly cached = new Map<Resource, Caching>();
  private readonly lastLarge = new WeakMap<object, LastRead>();
  private readonly lastSmall = new WeakMap<object, LastRead>();
  private onAnswer?: (answer: Answer) => void;

  constructor(
    private readonly client: Client,
    private readonly observations: Observations,
  ) {
    this.history = new TagHistory(observations);
  }

  /** A view for one check. It shares all that this one knows, and tells `listener` of each answer. */
  reportingTo(listener: (answer: Answer) => void): Answers {
    const view: Answers = Object.create(this);
    view.onAnswer = listener;
    return view;
  }

  /** The signs of a cache on the latest answer of the resource that had any. */
  cacheOn(resource: Resource): Caching | undefined {
    return this.cached.get(resource);
  }

  /** Sends a valid request. If it is refused, that is for the caller to charge. */
  async ask<C extends Content>(
    resource: Resource<C>,
    input?: JsonObject,
    syntaxRules?: SyntaxRules,
  ): Promise<Answer<C>> {
    try {
      const reply = await this.send(resource, input && JSON.stringify(input));
      if (!isSuccess(reply) || resource.site.protocol.carriesError(reply)) throw this.refusal(resource, reply, input);
      this.served.add(resource.id);
      if (input && !this.firstServed.has(resource)) this.firstServed.set(resource, input);
      const original = this.readServed(resource, reply, input, syntaxRules) as C;
      const cache = resource.accepts ? undefined : cachingOf(reply);
      const answer = { ...original, original, evidence: reply.evidence, bytes: reply.body.length, cache };
      if (cache) this.cached.set(resource, cache);
      this.history.record(resource, answer);
      this.onAnswer?.(answer);
      return answer;
    } catch (error) {
      if (error instanceof Untested && !(error instanceof Blocked)) this.missed.set(resource.id, error.message);
      throw error;
    }
  }

  /** Sends a request that the resource must serve whatever is being tested, so that a refusal blocks the check. */
  async need<C extends Content>(resource: Resource<C>, input?: JsonObject): Promise<Answer<C>> {
    const rule = servingRuleOf(resource);
    const recorder = new Recorder(this.observations, resource.id);
    try {
      const answer = await this.ask(resource, input);
      recorder.rule(rule).of(answer).pass();
      return answer;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;

      if (resource.kind.unknown)
        throw new Untested(
          `${resource.id} refuses our request: give one that it serves under "inputs" in a --config file.`,
        );
      throw this.failRefusal(resource, error, input);
    }
  }

  /** Fails a resource for refusing a valid request, and says how that differs from one that it served. */
  failRefusal(
    resource: Resource,
    { flaw }: Refused,
    input?: JsonObject,
    served = this.firstServed.get(resource),
  ): Blocked {
    const rule = servingRuleOf(resource);
    const message = flaw.message + (input && served ? surplusOver(served, input) : '');
    return new Recorder(this.observations, resource.id).fatal(rule, { ...flaw, message });
  }

  private refusal(resource: Resource, reply: Reply, input?: JsonObject): Error {
    if (resource.unconfirmed && !this.served.has(resource.id)) return resource.unconfirmed;
    const limit = this.limits.get(resource);
    return limit && input && isLarger(input, limit) ? limit.cause : refusalOf(reply, resource.id);
  }

  private noteUnreadable(resource: Resource, { body }: Reply, { rule }: Blocked): void {
    this.unreadable.add(resource);
    if (body.length > HUGE) this.abandoned.set(resource, new Blocked(rule, resource.id));
  }

  private readServed(resource: Resource, reply: Reply, input?: JsonObject, syntaxRules?: SyntaxRules): Content {
    try {
      const content = this.read(resource, reply, input, syntaxRules);
      if (content.damage && content.loss) this.noteUnreadable(resource, reply, content.damage);
      return content;
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      this.noteUnreadable(resource, reply, error);
      throw new Unreadable(error.rule, resource.id);
    }
  }

  /** Judges only the HTTP of the response. `faulty` describes a request that deserves an error. */
  async send(resource: Resource, body?: string, faulty?: string): Promise<Reply> {
    if (this.abandoned.has(resource)) throw this.abandoned.get(resource);
    const request = this.client.requestFor(resource, body);
    if (this.cached.has(resource)) request.headers.push(['Cache-Control', 'no-cache']);
    const reply = await this.client.send(request, new Recorder(this.observations, resource.id), { faulty });
    const labelled = mediaTypesOf(reply).includes(resource.site.protocol.directory.mediaType);
    if (labelled && isObject(member(peek(reply.body), 'resources'))) {
      throw new Untested(`${resource.id} answers with an IRD, which is lawful, and tells us nothing about it.`);
    }
    return reply;
  }

  private read(resource: Resource, reply: Reply, input?: JsonObject, syntaxRules?: SyntaxRules): Content {
    const recorder = new Recorder(this.observations, resource.id, () => reply.evidence);
    const { kind, mediaType, site } = resource;
    // An entry with no media type has its finding, and says nothing that the answer could contradict.
    if (mediaType !== '') judgeMediaType(reply, mediaType, recorder, site.protocol.rules.mediaType);
    const [contentType] = headerValues(reply.headers, 'content-type');
    const telling = Object.entries(input ?? {}).filter(([name]) => !kind.ignoresInput?.includes(name));
    const asked = JSON.stringify([contentType, telling]);
    const { body } = reply;
    const isLarge = body.length > LARGE;
    const key = isLarge
      ? createHash('sha1').update(asked).update(body).digest('base64')
      : asked + body.toString('latin1');
    // One large answer is kept for each resource. A small one is kept for as long as someone holds its input.
    const [kept, owner] = isLarge ? [this.lastLarge, resource] : [this.lastSmall, input ?? resource];
    const last = kept.get(owner);
    if (last?.key === key && last.resource === resource && last.syntaxRules === syntaxRules) return last.content;
    const content = readMessage(kind, body, { recorder, resource, input, contentType, syntaxRules });
    kept.set(owner, { key, resource, syntaxRules, content });
    return content;
  }
}
