export const OPERATORS = ['gt', 'ge', 'lt', 'le', 'eq'] as const;

export interface Constraint {
  operator: (typeof OPERATORS)[number];
  bound: number;
}

export function meets(cost: number, constraints: readonly Constraint[]): boolean {
  return constraints.every(({ operator, bound }) => {
    if (operator === 'eq' || cost === bound) return cost === bound && operator !== 'gt' && operator !== 'lt';
    return operator.startsWith('g') ? cost > bound : cost < bound;
  });
}

/** Without an exponent, which the RFC does not promise that a server reads. */
export function plainDecimal(value: number): string {
  const [, sign = '', whole = '', fraction = '', exponent] = /^(-?)(\d)\.?(\d*)e(.*)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return String(value);
  const digits = whole + fraction;
  const shift = Number(exponent);
  return sign + (shift < 0 ? `0.${'0'.repeat(-shift - 1)}${digits}` : digits.padEnd(shift + 1, '0'));
}

export function spell({ operator, bound }: Constraint): string {
  return `${operator} ${plainDecimal(bound)}`;
}

/** A bound beyond these would be hundreds of digits long, or overflow when we compute with it. */
export const isOrdinary = (value: number): boolean => value === 0 || (Math.abs(value) < 1e15 && Math.abs(value) > 1e-9);

export const isExact = (value: number): boolean => Math.fround(value) === value;

/** Whether a server that computes in single precision could have decided this cost the other way. */
export function isRoundingMatter(value: number, constraints: readonly Constraint[]): boolean {
  return constraints.some(
    ({ bound }) => Math.abs(value - bound) <= Math.abs(bound) * 2 ** -22 && !(isExact(value) && isExact(bound)),
  );
}
