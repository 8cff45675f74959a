import type { RequirementId } from '../../requirements/catalogue.ts';
import { FAMILIES, type Family, isFamily, parsePrefix } from '../addresses/ip.ts';
import { type Owned, PrefixTable } from '../addresses/prefix-table.ts';
import { isObject, type JsonObject, pointer, show } from '../json/values.ts';
import type { Audit } from '../verdicts/expect.ts';
import type { Blocked } from '../verdicts/outcomes.ts';
import { dataMember, TAG_RULES } from './meta.ts';
import { judgePidName, PID_RULES } from './names.ts';
import { misshapen } from './shapes.ts';

const FORMAT = 'rfc7285/11.2.1.6/format';

export const NETWORK_MAP_RULES: RequirementId[] = [
  FORMAT,
  'rfc7285/10.4.2/address-type',
  'rfc7285/10.4.4/prefix',
  'rfc7285/10.4.4/prefix-spelling',
  ...PID_RULES,
  ...TAG_RULES,
];

/** Prefixes by address type, in canonical spelling wherever they could be read. Empty lists are left out. */
export type AddressGroup = Map<string, string[]>;

export class NetworkMap {
  readonly groups = new Map<string, AddressGroup>();
  /** Set if part of the map could not be read, so that a gap in it proves nothing. */
  damage?: Blocked;
  private readonly owned: Record<Family, Owned[]> = { ipv4: [], ipv6: [] };
  private readonly tables: Partial<Record<Family, PrefixTable>> = {};

  constructor(json: unknown, audit: Audit) {
    const data = dataMember(json, 'network-map', audit, FORMAT, () => false);
    audit.pass(FORMAT);
    for (const [pid, group] of Object.entries(data)) {
      if (!isObject(group)) {
        throw audit.fatal(FORMAT, misshapen(['network-map', pid], group, 'an object of prefix lists by address type'));
      }
      judgePidName(audit, pid, ['network-map', pid]);
      this.groups.set(pid, this.readGroup(pid, group, audit));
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

  private readGroup(pid: string, group: JsonObject, audit: Audit): AddressGroup {
    const read: AddressGroup = new Map();
    for (const [type, prefixes] of Object.entries(group)) {
      const path = ['network-map', pid, type];
      if (!Array.isArray(prefixes)) {
        this.damage = audit.fatal(FORMAT, () => misshapen(path, prefixes, 'an array of prefixes'));
      } else if (isFamily(type)) {
        audit.pass('rfc7285/10.4.2/address-type');
        if (prefixes.length > 0) read.set(type, this.readPrefixes(pid, type, prefixes, audit));
      } else {
        this.damage = audit.fatal('rfc7285/10.4.2/address-type', () => ({
          message: `the address type ${show(type)} is not in our snapshot of the registry`,
          expected: 'ipv4 or ipv6',
          actual: show(type),
          path: pointer(path),
        }));
      }
    }
    return read;
  }

  private readPrefixes(pid: string, family: Family, texts: unknown[], audit: Audit): string[] {
    let anyValid = false;
    const read = texts.map((text, index) => {
      const prefix = typeof text === 'string' ? parsePrefix(family, text) : undefined;
      if (!prefix) {
        this.damage = audit.fatal('rfc7285/10.4.4/prefix', () => ({
          message: `${show(text)} is not an ${family} prefix`,
          expected: family === 'ipv4' ? 'a prefix such as "192.0.2.0/24"' : 'a prefix such as "2001:db8::/32"',
          actual: show(text),
          path: pointer(['network-map', pid, family, index]),
        }));
        return String(text);
      }
      anyValid = true;
      if (!prefix.canonical) {
        audit.fail('rfc7285/10.4.4/prefix-spelling', () => ({
          message: `${show(text)} is not the canonical spelling`,
          expected: show(prefix.text),
          actual: show(text),
          path: pointer(['network-map', pid, family, index]),
        }));
      }
      this.owned[family].push({ first: prefix.first, length: prefix.length, text: prefix.text, pid });
      return prefix.text;
    });
    if (anyValid) {
      audit.pass('rfc7285/10.4.4/prefix');
      audit.pass('rfc7285/10.4.4/prefix-spelling');
    }
    return read;
  }
}
