import type { HttpProfile } from '../http/judge.ts';
import type { Reply } from '../http/messages.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Content } from './content.ts';
import type { Kind } from './kind.ts';

/** What the harness needs from the base protocol in order to read IRDs and ask resources. */
export interface BaseProtocol {
  http: HttpProfile;
  /** The requirements under which the harness records what it sees by itself. */
  rules: Record<'directory' | 'entry' | 'uri' | 'accepts' | 'mediaType' | 'servesGet' | 'servesPost', RequirementId>;
  /** The IRD. Reading one gives the message as `data`. */
  directory: Kind<Content & { data: unknown }>;
  /** For an entry that no kind fits. */
  unknown: Kind;
  carriesError(reply: Reply): boolean;
}

/** The base protocol, with what all the RFCs add to it. */
export interface Protocol extends BaseProtocol {
  kinds: Kind[];
  amendments: Amendment[];
}

export interface Amendment {
  point: object;
  value: unknown;
}

/** A named place at which later RFCs amend an earlier one, which does not know who fills it. */
export class ExtensionPoint<T> {
  /** For the `amendments` of a suite. */
  with(value: T): Amendment {
    return { point: this, value };
  }

  in({ protocol }: { protocol: Protocol }): T[] {
    return protocol.amendments.filter(({ point }) => point === this).map(({ value }) => value as T);
  }
}
