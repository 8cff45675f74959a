import { isIPv4, isIPv6 } from 'node:net';

export const WIDTH = { ipv4: 32, ipv6: 128 } as const;
export type AddressType = keyof typeof WIDTH;

export interface Address {
  type: AddressType;
  bits: bigint;
}

export interface Prefix extends Address {
  length: number;
}

export function isAddressType(text: string): text is AddressType {
  return Object.hasOwn(WIDTH, text);
}

function ipv4Number(text: string): number {
  return text.split('.').reduce((sum, octet) => sum * 256 + Number(octet), 0);
}

function hexDigits(groups: string): string {
  if (groups === '') return '';
  return groups
    .split(':')
    .map((group) => (group.includes('.') ? ipv4Number(group).toString(16).padStart(8, '0') : group.padStart(4, '0')))
    .join('');
}

export function parseAddress(type: AddressType, text: string): Address | undefined {
  if (type === 'ipv4') return isIPv4(text) ? { type, bits: BigInt(ipv4Number(text)) } : undefined;
  if (!isIPv6(text) || text.includes('%')) return undefined;
  const [head = '', tail = ''] = text.split('::').map(hexDigits);
  return { type, bits: BigInt(`0x${head.padEnd(32 - tail.length, '0')}${tail}`) };
}

export function ipv6Groups(bits: bigint): string[] {
  return bits.toString(16).padStart(32, '0').match(/.{4}/g) ?? [];
}

/** The one spelling that RFC 5952 allows. */
export function formatAddress({ type, bits }: Address): string {
  if (type === 'ipv4') {
    const value = Number(bits);
    return [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255].join('.');
  }
  const groups = ipv6Groups(bits).map((group) => group.replace(/^0{1,3}/, ''));
  let longest = { start: 0, length: 0 };
  let run = 0;
  for (const [index, group] of groups.entries()) {
    run = group === '0' ? run + 1 : 0;
    if (run > longest.length) longest = { start: index - run + 1, length: run };
  }
  if (longest.length < 2) return groups.join(':');
  return `${groups.slice(0, longest.start).join(':')}::${groups.slice(longest.start + longest.length).join(':')}`;
}

export function prefixOf({ type, bits }: Address, length: number): Prefix {
  const hostBits = BigInt(WIDTH[type] - length);
  return { type, bits: (bits >> hostBits) << hostBits, length };
}

/** Host bits are cleared. */
export function parsePrefix(type: AddressType, text: string): Prefix | undefined {
  const [, written = '', length] = /^(.+)\/(0|[1-9]\d{0,2})$/.exec(text) ?? [];
  const address = parseAddress(type, written);
  return address && Number(length) <= WIDTH[type] ? prefixOf(address, Number(length)) : undefined;
}

export function formatPrefix(prefix: Prefix): string {
  return `${formatAddress(prefix)}/${prefix.length}`;
}

export function parseEndpoint(text: string): Address | undefined {
  const [, type = '', address = ''] = /^([^:]*):(.*)$/.exec(text) ?? [];
  return isAddressType(type) ? parseAddress(type, address) : undefined;
}

export function formatEndpoint(address: Address): string {
  return `${address.type}:${formatAddress(address)}`;
}
