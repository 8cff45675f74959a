import type { Family, Flaw, JsonObject, Path, Reading, Recorder, RequirementId } from '../../../harness/index.ts';
import {
  asObject,
  BITS,
  Blocked,
  FAMILIES,
  isObject,
  misshapen,
  parseEndpoint,
  pointer,
  show,
  versionTagIn,
} from '../../../harness/index.ts';
import { dataIn, Meta } from '../../rfc7285/index.ts';
import { type Block, BlockTable, type Entry, names, spell } from './blocks.ts';
import { DomainJudge } from './domain-judge.ts';
import { type Domain, EntityParser, parseSpan } from './entities.ts';
import { ENTITY_ID, KnownTypes } from './extensions.ts';
import { type Mappings, mappingsOf } from './mappings.ts';
import { PropertyMap, type PropertyMapContent } from './property-map.ts';

export const DATA = 'property-map';
export const FORMAT = 'rfc9240/7.6/format';
export const ALIASES = 'rfc9240/6.1.1.2/aliases';
const HOST_BITS = 'rfc9240/6.1.1.2/host-bits';
const SPELLING = 'rfc9240/6.1.2.2/address-spelling';
export const ENTITY_RULES: RequirementId[] = [FORMAT, ENTITY_ID, ALIASES, HOST_BITS, SPELLING];

/** With more keys than this that are no entities, none of the map is trusted. */
const MOST_STRAYS = 200;

/** For a property map that is part of the answer of another kind of resource. */
export interface Embedding {
  /** The domains that help to take its keys apart. Their names are not judged. */
  domains?: string[];
  /** Leaves the names of properties to the caller. */
  judgesPropertyNames?: boolean;
  /** Whether the string "{}" can stand for an entity's properties. */
  allowsEmptyText?: boolean;
}

class Reader {
  readonly map: PropertyMap;
  damage?: Blocked;
  private readonly recorder: Recorder;
  private readonly judges = new Map<Domain, DomainJudge>();
  private readonly blocks = new Map<Domain, Block[]>();
  /** Recorded once at the end, since a map can have a million keys. */
  private readonly held = new Set<RequirementId>();
  private readonly mappings?: Mappings;
  private readonly keysOnly: boolean;

  constructor(
    private readonly reading: Reading,
    private readonly embedding?: Embedding,
  ) {
    const { recorder, resource, input } = reading;
    const announced = resource && !embedding ? mappingsOf(resource) : undefined;
    this.recorder = recorder;
    this.mappings = announced?.size ? announced : undefined;
    this.keysOnly = !embedding && isObject(input) && input.properties === undefined;
    const domains = embedding?.domains ?? this.mappings?.keys() ?? [];
    this.map = new PropertyMap(new EntityParser(domains, new KnownTypes(resource?.site ?? reading.site)));
  }

  readAll(data: JsonObject): void {
    const keys = Object.keys(data);
    this.map.size = keys.length;
    for (const key of keys) this.readEntity(key, data[key]);
    for (const [{ name, family }, blocks] of this.blocks) {
      this.map.tables.set(name, new BlockTable(family as Family, blocks, (a, b) => this.merge(a, b)));
    }
    for (const rule of this.held) this.recorder.pass(rule);
  }

  private readEntity(key: string, given: unknown): void {
    const domain = this.map.parser.domainOf(key);
    const text = key.slice((domain?.name.length ?? 0) + 1);
    if (!domain) this.readWithoutDomain(key, given);
    else if (domain.family) this.readBlock(domain, domain.family, key, text, given);
    else this.readNamed(domain, key, text, given);
  }

  /** A bare address can only be meant for the domain of its type. */
  private readWithoutDomain(key: string, given: unknown): void {
    const family = FAMILIES.find((each) => parseSpan(each, key));
    const failure = this.failKey(ENTITY_ID, key, 'has no entity domain', 'a domain, a colon and an identifier');
    if (family) this.readBlock(this.map.parser.domain(family), family, key, key, given);
    else if (key !== 'meta') this.keepStray(failure, given);
  }

  private readBlock(domain: Domain, family: Family, key: string, text: string, given: unknown): void {
    const span = parseSpan(family, text);
    if (!span) {
      const failure = this.failKey(ENTITY_ID, key, `has no ${family} address or prefix`, 'an address or a prefix');
      this.keepStray(failure, given);
      return;
    }
    const { first, length, hostBits } = span;
    const misspelt = (problem: string): Flaw =>
      this.keyFlaw(key, problem, show(`${domain.name}:${spell(family, span)}`));
    this.held.add(ENTITY_ID);
    if (family === 'ipv4') {
      if (hostBits) this.recorder.fail(HOST_BITS, () => misspelt('has bits set beyond its length'));
      else this.held.add(HOST_BITS);
    } else if (length === BITS.ipv6 && !text.includes('/')) {
      if (parseEndpoint(`ipv6:${text}`)?.canonical) this.held.add(SPELLING);
      else this.recorder.fail(SPELLING, () => misspelt('is not the canonical spelling'));
    }
    if (!this.blocks.has(domain)) {
      this.blocks.set(domain, []);
      this.held.add(ALIASES);
    }
    this.blocks.get(domain)?.push({ first, length, key, values: this.readValues(domain, key, given) });
  }

  private readNamed(domain: Domain, key: string, text: string, given: unknown): void {
    const { name, known } = domain;
    const identifier = known ? known.canonical(text) : text;
    if (known && identifier === undefined) {
      const failure = this.failKey(known.rule, key, `has no identifier of the type ${known.type}`, known.expected);
      this.keepStray(failure, given);
      return;
    }
    this.held.add(ENTITY_ID).add(known?.rule ?? ENTITY_ID);
    known?.judge?.(text, [DATA, key], this.reading);
    const entry = { key, values: this.readValues(domain, key, given) };
    const entries = this.map.named.get(name) ?? new Map<string, Entry>();
    const earlier = entries.get(identifier as string);
    this.map.named.set(name, entries.set(identifier as string, earlier ? this.merge(earlier, entry) : entry));
  }

  private readValues(domain: Domain, key: string, given: unknown): JsonObject | undefined {
    const judge = this.judgeOf(domain, key);
    if (given === '{}' && this.allowsEmptyText) return {};
    const values = isObject(given) ? given : asObject(given);
    if (!isObject(given)) {
      const failure = this.recorder.fatal(FORMAT, () => misshapen([DATA, key], given, 'an object of properties'));
      if (!values) this.map.loss ??= failure;
    }
    if (values) judge.judgeValues(key, values);
    return values;
  }

  /** With no request to go by, it may have been one without "properties". */
  private get allowsEmptyText(): boolean {
    if (this.embedding) return this.embedding.allowsEmptyText === true;
    const { input, resource } = this.reading;
    return this.keysOnly || (input === undefined && (!resource || resource.accepts !== undefined));
  }

  private judgeOf(domain: Domain, key: string): DomainJudge {
    let judge = this.judges.get(domain);
    if (!judge) {
      const { mappings, embedding, keysOnly } = this;
      const judgesNames = !embedding?.judgesPropertyNames;
      judge = new DomainJudge(domain.name, this.map, this.reading, { mappings, judgesNames, keysOnly });
      if (!embedding?.domains?.includes(domain.name)) judge.judgeName([DATA, key]);
      this.judges.set(domain, judge);
    }
    return judge;
  }

  /** Two keys for one entity. */
  private merge<T extends Entry>(earlier: T, later: T): T {
    const [a, b] = [earlier.values, later.values];
    if (!a || !b) return { ...earlier, values: undefined };
    const clash = Object.keys(a).find((name) => names(later, name) && !this.map.isSame(name, a[name], b[name]));
    if (clash === undefined) return { ...earlier, values: { ...a, ...b } };
    const failure = this.recorder.fatal(ALIASES, {
      message: `${show(earlier.key)} and ${show(later.key)} are one entity, and differ in ${show(clash)}`,
      expected: show(a[clash]),
      actual: show(b[clash]),
      path: pointer([DATA, later.key, clash]),
    });
    this.map.loss ??= failure;
    return { ...earlier, values: undefined };
  }

  private keyFlaw(key: string, problem: string, expected: string): Flaw {
    return { message: `the key ${show(key)} ${problem}`, expected, actual: show(key), path: pointer([DATA, key]) };
  }

  private failKey(rule: RequirementId, key: string, problem: string, expected: string): Blocked {
    return this.recorder.fatal(rule, () => this.keyFlaw(key, problem, expected));
  }

  private keepStray(failure: Blocked, given: unknown): void {
    this.map.loss ??= failure;
    if (this.map.strays.length >= MOST_STRAYS) this.damage ??= failure;
    else if (isObject(given)) this.map.strays.push(given);
  }
}

function nullsThatStopInheritance({ tables }: PropertyMap): Path[] {
  const nulls = [...tables.values()].flatMap((table) => table.stoppingNulls());
  return nulls.map(({ block, property }) => [DATA, block.key, property]);
}

function readMeta(message: JsonObject, recorder: Recorder): Pick<PropertyMapContent, 'tags' | 'ownTag'> {
  const meta = new Meta(message, recorder, true);
  const [dependent, own] = [meta.optional('dependent-vtags'), meta.optional('vtag')];
  const vtag = own === undefined ? undefined : meta.vtag('rfc7285/10.3/version-tag');
  return {
    tags: dependent === undefined ? [] : meta.dependentVtags('rfc9240/7.6/dependent-vtags'),
    ownTag: vtag instanceof Blocked ? undefined : versionTagIn(own)?.tag,
  };
}

/** Judges the entities of a message, and gives their meaning. "meta" is left to the caller. */
export function readEntities(
  message: JsonObject,
  reading: Reading,
  embedding?: Embedding,
): Omit<PropertyMapContent, 'tags'> {
  const reader = new Reader(reading, embedding);
  const { map } = reader;
  const data = dataIn(message, { name: DATA, rule: FORMAT, isWrapper: () => true }, reading.recorder);
  if (data instanceof Blocked) return { properties: map, damage: data, loss: data, nulls: [] };
  reader.readAll(data);
  return { properties: map, loss: map.loss, damage: reader.damage, nulls: nullsThatStopInheritance(map) };
}

export function readPropertyMap(message: JsonObject, reading: Reading, embedding?: Embedding): PropertyMapContent {
  return { ...readMeta(message, reading.recorder), ...readEntities(message, reading, embedding) };
}
