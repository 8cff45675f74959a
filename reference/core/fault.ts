import type { Twist } from './seams.ts';
import type { Through } from './through.ts';

export type RuleId = `rfc${number}/${string}`;

export interface Fault extends Through {
  name: string;
  description: string;
  /** The requirement aimed at, and then those that cannot help breaking with it. */
  breaks: RuleId[];
  /** Rules that other resources break for the same cause, where the server has them. */
  spreadsTo?: RuleId[];
  /** It shows only when the data changes. */
  needsChange?: boolean;
  /** It shows only over https. */
  needsTls?: boolean;
  /** It is meant for generated cases: some short series of changes shows it every time, or only now and then. */
  fuzz?: 'always' | 'sometimes';
  twist: Twist;
}

export function fault(name: string, breaks: RuleId | RuleId[], description: string, twist: Twist): Fault {
  return { name, description, breaks: [breaks].flat(), twist };
}

export function spreadingTo(spreadsTo: RuleId[], spreading: Fault): Fault {
  return { ...spreading, spreadsTo };
}

export function changeFault(...args: Parameters<typeof fault>): Fault {
  return { ...fault(...args), needsChange: true };
}

export function fuzzFault(fuzz: Fault['fuzz'], ...args: Parameters<typeof fault>): Fault {
  return { ...changeFault(...args), fuzz };
}
