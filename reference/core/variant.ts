import type { RuleId } from './fault.ts';
import type { Twist } from './seams.ts';
import type { Through } from './through.ts';

/** A lawful way to differ from the clean server. */
export interface Variant extends Through {
  name: string;
  description: string;
  /** The requirements whose checks meet the difference, and have to pass all the same. */
  passes: RuleId[];
  /** The requirements that it keeps from being judged, so that they neither pass nor fail. */
  waives?: RuleId[];
  /** It matters when the data changes. */
  needsChange?: boolean;
  twist: Twist;
}

export function variant(name: string, passes: RuleId | RuleId[], description: string, twist: Twist): Variant {
  return { name, description, passes: [passes].flat(), twist };
}

export function changeVariant(...args: Parameters<typeof variant>): Variant {
  return { ...variant(...args), needsChange: true };
}

export function waiving(waives: RuleId | RuleId[], lawful: Variant): Variant {
  return { ...lawful, waives: [waives].flat() };
}
