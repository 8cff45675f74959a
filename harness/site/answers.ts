import { createHash } from 'node:crypto';
import type { RequirementId } from '../../requirements/catalogue.ts';
import type { Client } from '../http/client.ts';
import { HTTP_RULES } from '../http/http-rules.ts';
import { headerValues, isSuccess, mediaTypesOf, type Reply } from '../http/messages.ts';
import { isObject, type JsonObject, member, nullsIn } from '../json/values.ts';
import {
  BODY_RULES,
  type Charges,
  excerpt,
  judgeMediaType,
  parseMessage,
  peek,
  UNIQUE_KEYS,
} from '../messages/body.ts';
import { type Content, type ContentOf, doubtRepeated, readContent } from '../messages/content.ts';
import { type AltoError, BASE_ERRORS, carriesError, readRefusal } from '../messages/errors.ts';
import { DATA_MEMBERS, type Kind, MEDIA } from '../messages/media-types.ts';
import { readParts } from '../messages/multipart.ts';
import { Audit } from '../verdicts/expect.ts';
import { type Evidence, Ledger } from '../verdicts/ledger.ts';
import { Blocked, Refused, Unreadable, Untested } from '../verdicts/outcomes.ts';
import { type Caching, cachingOf } from './caching.ts';
import { refusalOf, requestFor } from './requests.ts';
import type { Resource } from './resource.ts';
import { isLarger, surplusOver } from './surplus.ts';
import { TagHistory } from './tag-history.ts';

export type Answer<C extends Content = Content> = C & { evidence: Evidence; bytes: number; cache?: Caching };

/** The rules that every answer puts to the test, whatever its kind. */
export const ANSWER_RULES: RequirementId[] = [
  ...HTTP_RULES,
  ...BODY_RULES,
  'rfc7285/8.3.3/media-type',
  'rfc7285/8.4/meta',
];

/** Above this size, hashing a body to recognise it is worth the chance of not parsing it again. */
const LARGE = 2 ** 16;

/** Asks resources, and judges each response on its way in. */
export class Answers {
  readonly served = new Set<string>();
  /** Why a request got no response that we could judge, by resource. */
  readonly missed = new Map<string, string>();
  readonly history: TagHistory;
  private readonly client: Client;
  private readonly ledger: Ledger;
  /** For resources that refused our usual request: the smaller one that they served, and what the refusal means. */
  readonly limits = new Map<Resource, { served: JsonObject; cause: Untested }>();
  private readonly firstServed = new Map<Resource, JsonObject>();
  private readonly unreadable = new Set<Resource>();
  private readonly cached = new Map<Resource, Caching>();
  private readonly lastLarge = new Map<Resource, { key: string; content: Content }>();

  constructor(client: Client, ledger: Ledger) {
    this.client = client;
    this.ledger = ledger;
    this.history = new TagHistory(ledger);
  }

  /** The signs of a cache on the latest answer of the resource that had any. */
  cacheOn(resource: Resource): Caching | undefined {
    return this.cached.get(resource);
  }

  /** Sends a valid request. If it is refused, that is for the caller to charge. */
  async ask<K extends Kind>(
    resource: Resource<K>,
    input?: JsonObject,
    charges?: Charges,
  ): Promise<Answer<ContentOf<K>>> {
    try {
      const reply = await this.send(resource, input && JSON.stringify(input));
      if (!isSuccess(reply) || carriesError(reply)) throw this.refusal(resource, reply, input);
      this.served.add(resource.id);
      if (input && !this.firstServed.has(resource)) this.firstServed.set(resource, input);
      const answer = {
        ...this.readServed(resource, reply, input, charges),
        evidence: reply.evidence,
        bytes: reply.body.length,
        cache: resource.accepts ? undefined : cachingOf(reply),
      };
      if (answer.cache) this.cached.set(resource, answer.cache);
      if (resource.kind === 'network-map') this.history.record(resource, answer);
      return answer as unknown as Answer<ContentOf<K>>;
    } catch (error) {
      if (error instanceof Untested && !(error instanceof Blocked)) this.missed.set(resource.id, error.message);
      throw error;
    }
  }

  /** Sends a request that the resource must serve whatever is being tested, so that a refusal blocks the check. */
  async need<K extends Kind>(resource: Resource<K>, input?: JsonObject): Promise<Answer<ContentOf<K>>> {
    const rule = resource.accepts ? 'rfc7285/9.2.2/serves-post' : 'rfc7285/9.2.2/serves-get';
    const audit = new Audit(this.ledger, resource.id);
    try {
      const answer = await this.ask(resource, input);
      audit.pass(rule);
      return answer;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      // We only guess at what is valid for a type that we do not know.
      if (resource.kind === 'unknown')
        throw new Untested(
          `${resource.id} refuses our request: give one that it serves under "inputs" in a --config file.`,
        );
      throw this.chargeRefusal(resource, error, input);
    }
  }

  /** Fails a resource for refusing a valid request, and says how that differs from one that it served. */
  chargeRefusal(
    resource: Resource,
    { flaw }: Refused,
    input?: JsonObject,
    served = this.firstServed.get(resource),
  ): Blocked {
    const rule = resource.accepts ? 'rfc7285/9.2.2/serves-post' : 'rfc7285/9.2.2/serves-get';
    const message = flaw.message + (input && served ? surplusOver(served, input) : '');
    return new Audit(this.ledger, resource.id).fatal(rule, { ...flaw, message });
  }

  /** Sends a request that deserves an error. `what` describes it, as in "a request with no pids". */
  async provoke(
    resource: Resource,
    body: string,
    what: string,
    mayServe = false,
  ): Promise<{ error?: AltoError } & Reply> {
    const reply = await this.send(resource, body, what);
    const audit = new Audit(this.ledger, resource.id, () => reply.evidence);
    return { ...reply, error: this.errorIn(resource, reply, what, audit, mayServe) };
  }

  /** Like `provoke`, where any refusal will do. */
  async refuses(resource: Resource, input: JsonObject, what: string): Promise<{ refused: boolean } & Reply> {
    const reply = await this.send(resource, JSON.stringify(input), what);
    const audit = new Audit(this.ledger, resource.id, () => reply.evidence);
    try {
      return { ...reply, refused: this.errorIn(resource, reply, what, audit, true) !== undefined };
    } catch (error) {
      if (error instanceof Blocked && BASE_ERRORS.suits(reply.status)) return { ...reply, refused: true };
      throw error;
    }
  }

  private refusal(resource: Resource, reply: Reply, input?: JsonObject): Error {
    if (resource.unconfirmed && !this.served.has(resource.id)) return resource.unconfirmed;
    const limit = this.limits.get(resource);
    return limit && input && isLarger(input, limit.served) ? limit.cause : refusalOf(reply, resource.id);
  }

  /** With `mayServe`, a 2xx is no MUST-level failure, so one that is as broken as the valid answers counts as an answer. */
  private errorIn(
    resource: Resource,
    reply: Reply,
    what: string,
    audit: Audit,
    mayServe: boolean,
  ): AltoError | undefined {
    const error = readRefusal(reply, what, audit);
    if (error || (mayServe && this.unreadable.has(resource)) || this.holdsAnswer(resource, reply)) return error;
    const flaw = {
      message: `${what} got status ${reply.status}, with neither an answer nor an ALTO error`,
      expected: 'a 4xx status',
    };
    throw audit.fatal(BASE_ERRORS.status, { ...flaw, actual: `${reply.status} with ${excerpt(reply.body)}` }, '2xx');
  }

  private holdsAnswer(resource: Resource, reply: Reply): boolean {
    if (reply.body.includes(`"${DATA_MEMBERS[resource.mediaType] ?? ''}"`)) return true;
    try {
      const { damage, loss } = readContent(resource, peek(reply.body), new Audit(new Ledger(), resource.id));
      return !(damage && loss);
    } catch (error) {
      if (error instanceof Untested) return false;
      throw error;
    }
  }

  private readServed(resource: Resource, reply: Reply, input?: JsonObject, charges?: Charges): Content {
    try {
      const content = this.read(resource, reply, input, charges);
      if (content.damage && content.loss) this.unreadable.add(resource);
      return content;
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      this.unreadable.add(resource);
      throw new Unreadable(error.rule, resource.id);
    }
  }

  private async send(resource: Resource, body?: string, faulty?: string): Promise<Reply> {
    const request = requestFor(resource, body);
    if (this.cached.has(resource)) request.headers.push(['Cache-Control', 'no-cache']);
    const reply = await this.client.send(request, new Audit(this.ledger, resource.id), { faulty });
    const labelled = mediaTypesOf(reply).includes(MEDIA.directory);
    if (labelled && isObject(member(peek(reply.body), 'resources'))) {
      throw new Untested(`${resource.id} answers with an IRD, which is lawful, and tells us nothing about it.`);
    }
    return reply;
  }

  private read(resource: Resource, reply: Reply, input?: JsonObject, charges?: Charges): Content {
    const audit = new Audit(this.ledger, resource.id, () => reply.evidence);
    const labelled = judgeMediaType(reply, resource.mediaType, audit, 'rfc7285/8.3.3/media-type');
    if (resource.mediaType === MEDIA.multipart) {
      if (!labelled) throw new Blocked('rfc7285/8.3.3/media-type', resource.id);
      const [contentType = ''] = headerValues(reply.headers, 'content-type');
      return { form: 'opaque', json: readParts(reply.body.toString(), contentType, audit), tags: [] };
    }
    const asked = JSON.stringify([member(input, 'cost-type'), member(input, 'properties')]);
    const key = reply.body.length > LARGE && createHash('sha1').update(asked).update(reply.body).digest('base64');
    const last = this.lastLarge.get(resource);
    if (last && last.key === key) return last.content;
    const { json, damage, costs, repeated } = parseMessage(
      resource.kind === 'unknown' ? '' : resource.mediaType,
      reply.body,
      audit,
      charges,
    );
    const content = readContent(resource, json, audit, input, costs);
    content.damage ??= damage;
    if (repeated) doubtRepeated(content, repeated, new Blocked(UNIQUE_KEYS, resource.id));
    if (reply.body.includes('null')) content.nulls = nullsIn(json);
    if (key) this.lastLarge.set(resource, { key, content });
    return content;
  }
}
