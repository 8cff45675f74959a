import type {
  Content,
  Family,
  JsonObject,
  Owned,
  Range,
  Reading,
  Recorder,
  RequirementId,
} from '../../../harness/index.ts';
import {
  asObject,
  Blocked,
  FAMILIES,
  isFamily,
  isObject,
  member,
  misshapen,
  PrefixTable,
  parseAddress,
  parsePrefix,
  pointer,
  show,
  sizeOf,
  stringsIn,
} from '../../../harness/index.ts';
import { dataIn, holdsSomeObjects } from './data-member.ts';
import { Meta, TAG_RULES } from './meta.ts';
import { judgePidName, PID_RULES } from './names.ts';

const FORMAT = 'rfc7285/11.2.1.6/format';
const ADDRESS_TYPE = 'rfc7285/10.4.2/address-type';

export const NETWORK_MAP_RULES: RequirementId[] = [
  FORMAT,
  ADDRESS_TYPE,
  'rfc7285/10.4.4/prefix',
  'rfc7285/10.4.4/prefix-spelling',
  ...PID_RULES,
  ...TAG_RULES,
];

/** Prefixes by address type, in canonical spelling. Empty lists, and what could not be read, are left out. */
export type AddressGroup = Map<string, string[]>;

/** Addresses that a PID may have, for all that we could read of it. */
interface Doubt extends Range {
  pid: string;
  family: Family;
}

/** With more than this, all of the map is in doubt. */
const MOST_DOUBTS = 200;

/** The most that a prefix which we cannot read could have meant: all that can start at its address. */
function reachOf(family: Family, text: unknown): Range {
  const [address = ''] = String(text)
    .trim()
    .replace(/^ipv[46]:/i, '')
    .split(/[/ -]/);
  const first = parseAddress(family, address);
  if (!first) return { first: 0n, end: sizeOf(family, 0) };
  return { first, end: first + (first & -first) };
}

export class NetworkMap {
  readonly groups = new Map<string, AddressGroup>();
  /** Set if none of the map can be trusted to be whole. */
  damage?: Blocked;
  /** Set if a part could not be read. `mayHold` says which. */
  loss?: Blocked;
  private readonly doubts: Doubt[] = [];
  private readonly owned: Record<Family, Owned[]> = { ipv4: [], ipv6: [] };
  private readonly tables: Partial<Record<Family, PrefixTable>> = {};

  /** `named` are the PIDs that a filter asked for. */
  constructor(message: JsonObject, recorder: Recorder, named: string[] = []) {
    const name = 'network-map';
    const cannotBePid = named.length > 0 && !named.includes(name);
    const isWrapper = (inner: JsonObject): boolean =>
      holdsSomeObjects(inner) || (cannotBePid && Object.keys(inner).length === 0);
    const data = dataIn(message, { name, rule: FORMAT, isWrapper }, recorder);
    if (data instanceof Blocked) {
      this.damage = data;
      this.loss = data;
      return;
    }
    for (const [pid, group] of Object.entries(data)) {
      judgePidName(recorder, pid, [name, pid]);
      this.groups.set(pid, this.readGroup(pid, group, recorder));
    }
  }

  get pids(): string[] {
    return [...this.groups.keys()];
  }

  get families(): Family[] {
    return FAMILIES.filter((family) => this.owned[family].length > 0);
  }

  table(family: Family): PrefixTable {
    this.tables[family] ??= new PrefixTable(family, this.owned[family]);
    return this.tables[family];
  }

  /** Whether a part that we could not read may hold some of these addresses, for this PID or for any. */
  mayHold(family: string, { first, end }: Range, pid?: string): boolean {
    return this.doubts.some(
      (doubt) => doubt.family === family && (pid ?? doubt.pid) === doubt.pid && doubt.first < end && first < doubt.end,
    );
  }

  /** Notes that a PID has more than we could read: one prefix, or else anything. */
  doubt(cause: Blocked, pid: string, families: readonly Family[] = FAMILIES, text?: unknown): void {
    this.loss ??= cause;
    if (this.doubts.length >= MOST_DOUBTS) this.damage ??= cause;
    else for (const family of families) this.doubts.push({ pid, family, ...reachOf(family, text) });
  }

  private readGroup(pid: string, given: unknown, recorder: Recorder): AddressGroup {
    const read: AddressGroup = new Map();
    const group = asObject(given);
    if (!isObject(given)) {
      const expected = 'an object of prefix lists by address type';
      const failure = recorder.fatal(FORMAT, () => misshapen(['network-map', pid], given, expected));
      if (!group) this.doubt(failure, pid);
    }
    for (const [type, list] of Object.entries(group ?? {})) {
      const path = ['network-map', pid, type];
      if (!Array.isArray(list)) {
        const failure = recorder.fatal(FORMAT, () => misshapen(path, list, 'an array of prefixes'));
        if (!isFamily(type) || typeof list !== 'string' || !parsePrefix(type, list)) {
          this.doubt(failure, pid, isFamily(type) ? [type] : FAMILIES);
          continue;
        }
      }
      const texts: unknown[] = Array.isArray(list) ? list : [list];
      const prefixes = isFamily(type) ? this.readPrefixes(pid, type, texts, recorder) : [];
      if (!isFamily(type)) this.readForeign(pid, type, texts, recorder);
      if (prefixes.length > 0) read.set(type, prefixes);
    }
    return read;
  }

  private readForeign(pid: string, type: string, texts: unknown[], recorder: Recorder): void {
    const failure = recorder.fatal(ADDRESS_TYPE, () => ({
      message: `the address type ${show(type)} is not in our snapshot of the registry`,
      expected: 'ipv4 or ipv6',
      actual: show(type),
      path: pointer(['network-map', pid, type]),
    }));
    this.loss ??= failure;
    // It can be a misspelling, such as "IPv4".
    for (const text of texts) {
      const families = FAMILIES.filter((family) => parsePrefix(family, String(text)));
      this.doubt(failure, pid, families, text);
    }
  }

  private readPrefixes(pid: string, family: Family, texts: unknown[], recorder: Recorder): string[] {
    const read: string[] = [];
    recorder.pass(ADDRESS_TYPE);
    texts.forEach((text, index) => {
      const prefix = typeof text === 'string' ? parsePrefix(family, text) : undefined;
      if (!prefix) {
        const failure = recorder.fatal('rfc7285/10.4.4/prefix', () => ({
          message: `${show(text)} is not an ${family} prefix`,
          expected: family === 'ipv4' ? 'a prefix such as "192.0.2.0/24"' : 'a prefix such as "2001:db8::/32"',
          actual: show(text),
          path: pointer(['network-map', pid, family, index]),
        }));
        // It can be a prefix of the other type, in the wrong list.
        const other = FAMILIES.filter((each) => typeof text === 'string' && parsePrefix(each, text));
        this.doubt(failure, pid, other.length > 0 ? other : [family], typeof text === 'string' ? text : undefined);
        return;
      }
      if (!prefix.canonical) {
        recorder.fail('rfc7285/10.4.4/prefix-spelling', () => ({
          message: `${show(text)} is not the canonical spelling`,
          expected: show(prefix.text),
          actual: show(text),
          path: pointer(['network-map', pid, family, index]),
        }));
      }
      this.owned[family].push({ first: prefix.first, length: prefix.length, text: prefix.text, pid });
      read.push(prefix.text);
    });
    if (read.length > 0) {
      recorder.pass('rfc7285/10.4.4/prefix');
      recorder.pass('rfc7285/10.4.4/prefix-spelling');
    }
    return read;
  }
}

export interface MapContent extends Content {
  map: NetworkMap;
}

export const isMap = (content: Content | undefined): content is MapContent => content !== undefined && 'map' in content;

/** `tagRule` is the rule that demands its "vtag". */
export function readMap(message: JsonObject, { recorder, input }: Reading, tagRule: RequirementId): MapContent {
  const vtag = new Meta(message, recorder, true).vtag(tagRule);
  const map = new NetworkMap(message, recorder, stringsIn(member(input, 'pids')));
  return { map, loss: map.loss, damage: map.damage, tags: vtag instanceof Error ? vtag : [vtag] };
}
