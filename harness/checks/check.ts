import type { RequirementId } from '../../requirements/catalogue.ts';
import type { Options } from '../options.ts';
import type { Site } from '../site/site.ts';
import type { Context } from './context.ts';

/** Reading runs side by side. Changing runs alone, afterwards. Then comes what looks back on both. */
export type Phase = 'read' | 'change' | 'last';

/** Picks what a check runs on. Findings are filed under the name of their subject. */
export interface Scope<T> {
  subjects: (site: Site, options: Options) => { name: string; subject: T }[];
  /** Says that the server has none. */
  none: string;
  /** The requirement that a server with none of them fails. */
  demandedBy?: RequirementId;
}

export interface Description {
  /** What the check sends and what it expects, for `explain`. */
  sends: string;
  expects: string;
  /** Further requirements that it puts to the test. */
  also?: RequirementId[];
  phase?: Phase | ((options: Options) => Phase);
  /** The most streams that it has open at once. */
  streams?: number;
  /** With this false, the check is left out as if it did not exist. */
  enabled?: (options: Options) => boolean;
}

export interface Check<T = unknown> extends Description {
  rule: RequirementId;
  scope: Scope<T>;
  run: (subject: T, context: Context) => Promise<void> | void;
}

export function check<T>(rule: RequirementId, scope: Scope<T>, description: Description, run: Check<T>['run']): Check {
  return { rule, scope, ...description, run } as Check;
}
