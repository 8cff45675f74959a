import type { Site } from '../resources/site.ts';
import type { Options } from '../runtime/options.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Context } from './context.ts';

/** In this order. Reading runs side by side: fixed checks, then generated ones. What changes or disturbs runs alone. */
export const PHASES = ['read', 'generate', 'alone', 'last'] as const;
export type Phase = (typeof PHASES)[number];

/** Picks what a check runs on. Findings are filed under the name of their subject. */
export interface Scope<T> {
  subjects: (site: Site, options: Options) => { name: string; subject: T }[];
  /** Says that the server has none. */
  none: string;
  /** The requirement that a server with none of them fails. */
  demandedBy?: RequirementId;
}

export interface Description<T = unknown> {
  /** What the check sends and what it expects, for `explain`. */
  sends: string;
  expects: string;
  /** Further requirements that it puts to the test. */
  also?: RequirementId[];
  phase?: Phase;
  /** The most streams that it has open at once. */
  streams?: number;
  /** A prerequisite, met before any room for streams is taken. With this or `streams`, failed comparisons are not repeated. */
  needs?: (subject: T, context: Context) => Promise<unknown>;
  /** For a check on generated cases: the name in its case files, and the JSON Schema of their input. */
  property?: { name: string; schema: object; needsDriver?: boolean };
  /** With this false, the check is left out as if it did not exist. */
  enabled?: (options: Options) => boolean;
}

export interface Check<T = unknown> extends Description<T> {
  rule: RequirementId;
  scope: Scope<T>;
  run: (subject: T, context: Context) => Promise<void> | void;
}

export function check<T>(
  rule: RequirementId,
  scope: Scope<T>,
  description: Description<NoInfer<T>>,
  run: Check<T>['run'],
): Check {
  return { rule, scope, ...description, run } as Check;
}
