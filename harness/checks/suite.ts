import type { Result } from '../../schemas/result.ts';
import type { Kind } from '../resources/kind.ts';
import type { Amendment, BaseProtocol, Protocol } from '../resources/protocol.ts';
import type { Requirement } from '../verdicts/requirement.ts';
import type { Check } from './check.ts';
import type { Session } from './context.ts';

/** All that we know about one RFC. */
export interface Suite {
  /** In the order of their sections. */
  requirements: Requirement[];
  /** Short labels for the reports: of the RFC, and of its sections two levels deep, by the prefix of their IDs. */
  titles: Record<string, string>;
  kinds?: Kind[];
  checks: Check[];
  /** Checks that every kind gets, also those of other RFCs. */
  checksFor?: (kind: Kind) => Check[];
  /** What it adds at the extension points of earlier RFCs. */
  amendments?: Amendment[];
  /** What it adds for judging saved messages. Only `validate` loads that, which keeps the start of a run quick. */
  loadSaved?: () => Promise<{ amendments: Amendment[] }>;
  /** Set by the one RFC that all others build on. */
  protocol?: BaseProtocol;
  /** Runs after discovery, and gives what it adds to the result. */
  beforeChecks?: (session: Session) => Promise<Partial<Result>>;
  /** Says why the run, although it came to its end, saw too little to pass. */
  shortfalls?: (session: Session) => string[];
  /** Runs last, even if the run was cut short. */
  cleanUp?: (session: Session) => Promise<Partial<Result>>;
}

export function protocolOf(suites: readonly Suite[]): Protocol {
  const base = suites.find(({ protocol }) => protocol)?.protocol;
  if (!base) throw new Error('No suite defines the base protocol.');
  return {
    ...base,
    kinds: suites.flatMap(({ kinds = [] }) => kinds),
    amendments: suites.flatMap(({ amendments = [] }) => amendments),
  };
}

/** Later RFCs come first, so that the waits of their streams run beside the other checks. */
export function checksOf(suites: readonly Suite[]): Check[] {
  const { kinds } = protocolOf(suites);
  return suites
    .toReversed()
    .flatMap(({ checks, checksFor }) => [...checks, ...(checksFor ? kinds.flatMap(checksFor) : [])]);
}
