// Address libraries either accept spellings that ALTO forbids (0xc0.0.2.1, 192.0.2) or cannot tell whether a
// spelling is canonical, and both are what we have to judge.

export type Family = 'ipv4' | 'ipv6';
export const FAMILIES: readonly Family[] = ['ipv4', 'ipv6'];
export const BITS: Record<Family, number> = { ipv4: 32, ipv6: 128 };

export interface Address {
  family: Family;
  value: bigint;
}

export interface Prefix {
  first: bigint;
  length: number;
  /** The canonical spelling, with no host bits. */
  text: string;
}

const OCTET = '(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
const IPV4 = new RegExp(`^${OCTET}\\.${OCTET}\\.${OCTET}\\.${OCTET}$`);
const GROUP = /^[0-9a-f]{1,4}$/i;
const SIZES = Array.from({ length: 129 }, (_, hostBits) => 1n << BigInt(hostBits));

export function isFamily(type: string): type is Family {
  return type === 'ipv4' || type === 'ipv6';
}

export function sizeOf(family: Family, length: number): bigint {
  return SIZES[BITS[family] - length] as bigint;
}

export function lastOf(family: Family, prefix: Prefix): bigint {
  return prefix.first + sizeOf(family, prefix.length) - 1n;
}

function parseIpv4(text: string): number | undefined {
  const octets = IPV4.exec(text);
  if (!octets) return undefined;
  return ((Number(octets[1]) * 256 + Number(octets[2])) * 256 + Number(octets[3])) * 256 + Number(octets[4]);
}

function parseIpv6(text: string): bigint | undefined {
  let hex = text;
  if (text.includes('.')) {
    const cut = text.lastIndexOf(':') + 1;
    const tail = parseIpv4(text.slice(cut));
    if (tail === undefined) return undefined;
    hex = `${text.slice(0, cut)}${(tail >>> 16).toString(16)}:${(tail & 0xffff).toString(16)}`;
  }
  const halves = hex.split('::');
  const [head = [], tail = []] = halves.map((half) => (half === '' ? [] : half.split(':')));
  const missing = 8 - head.length - tail.length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return undefined;
  if (!head.every((group) => GROUP.test(group)) || !tail.every((group) => GROUP.test(group))) return undefined;
  const digits = (groups: string[]): string => groups.reduce((all, group) => all + group.padStart(4, '0'), '');
  return BigInt(`0x${digits(head)}${'0000'.repeat(missing)}${digits(tail)}`);
}

export function parseAddress(family: Family, text: string): bigint | undefined {
  if (family === 'ipv6') return parseIpv6(text);
  const value = parseIpv4(text);
  return value === undefined ? undefined : BigInt(value);
}

/** Joins groups as RFC 5952 says: the first longest run of two or more zeros becomes `::`. */
function compress(groups: string[]): string {
  let best = { start: 0, length: 1 };
  let run = 0;
  for (let at = 0; at < groups.length; at++) {
    run = groups[at] === '0' ? run + 1 : 0;
    if (run > best.length) best = { start: at - run + 1, length: run };
  }
  if (best.length === 1) return groups.join(':');
  return `${groups.slice(0, best.start).join(':')}::${groups.slice(best.start + best.length).join(':')}`;
}

function groupsOf(value: bigint): string[] {
  const hex = value.toString(16).padStart(32, '0');
  return [0, 4, 8, 12, 16, 20, 24, 28].map((at) => Number.parseInt(hex.slice(at, at + 4), 16).toString(16));
}

export function formatAddress(family: Family, value: bigint): string {
  if (family === 'ipv6') return compress(groupsOf(value));
  const number = Number(value);
  return `${number >>> 24}.${(number >>> 16) & 255}.${(number >>> 8) & 255}.${number & 255}`;
}

/** Whether `text`, which parses to `value`, is one of the spellings of RFC 5952. */
export function isCanonical(family: Family, text: string, value: bigint): boolean {
  if (family === 'ipv4') return true;
  if (!text.includes('.')) return text === formatAddress(family, value);
  return text === compress([...groupsOf(value).slice(0, 6), formatAddress('ipv4', value & 0xffffffffn)]);
}

export function makePrefix(family: Family, first: bigint, length: number): Prefix {
  return { first, length, text: `${formatAddress(family, first)}/${length}` };
}

type Spelt = Prefix & { canonical: boolean };

/** Small maps are read again after every change, and IPv6 is slow to parse. */
const recentIpv6 = new Map<string, Spelt | undefined>();
const MOST_RECENT = 2000;

export function parsePrefix(family: Family, text: string): Spelt | undefined {
  if (family === 'ipv4') return readPrefix(family, text);
  const prefix = recentIpv6.get(text) ?? readPrefix(family, text);
  if (prefix && recentIpv6.size < MOST_RECENT) recentIpv6.set(text, prefix);
  return prefix;
}

function readPrefix(family: Family, text: string): Spelt | undefined {
  const slash = text.indexOf('/');
  const digits = text.slice(slash + 1);
  const length = Number(digits);
  if (slash < 0 || !/^\d{1,3}$/.test(digits) || length > BITS[family]) return undefined;
  const address = text.slice(0, slash);
  const value = parseAddress(family, address);
  if (value === undefined) return undefined;
  const first = value - (value % sizeOf(family, length));
  const plain = first === value && digits === String(length);
  if (plain && family === 'ipv4') return { first, length, text, canonical: true };
  const spelt = makePrefix(family, first, length).text;
  if (spelt === text) return { first, length, text, canonical: true };
  return { first, length, text: spelt, canonical: plain && isCanonical(family, address, value) };
}

/** The typed form, such as `ipv4:192.0.2.1`. */
export function formatEndpoint({ family, value }: Address): string {
  return `${family}:${formatAddress(family, value)}`;
}

export function parseEndpoint(text: string): (Address & { canonical: boolean }) | undefined {
  const family = text.slice(0, 4);
  if (!isFamily(family) || text[4] !== ':') return undefined;
  const value = parseAddress(family, text.slice(5));
  return value === undefined ? undefined : { family, value, canonical: isCanonical(family, text.slice(5), value) };
}

/** The fewest prefixes that cover exactly the addresses from `first` up to, but not including, `end`. */
export function* prefixesBetween(family: Family, first: bigint, end: bigint): Generator<Prefix> {
  for (let at = first; at < end; ) {
    let length = 0;
    while (at % sizeOf(family, length) !== 0n || at + sizeOf(family, length) > end) length++;
    yield makePrefix(family, at, length);
    at += sizeOf(family, length);
  }
}
