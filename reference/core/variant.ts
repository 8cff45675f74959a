import type { Twist } from './seams.ts';

/** A lawful way to differ from the clean server. */
export interface Variant {
  name: string;
  description: string;
  twist: Twist;
}

export function variant(name: string, description: string, twist: Twist): Variant {
  return { name, description, twist };
}
