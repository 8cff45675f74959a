import type { Flaw } from './flaws.ts';
import type { RequirementId } from './requirement.ts';

/** These are kept for the whole run, and a stack that is never read would keep the bodies of its frames alive. */
class Outcome extends Error {
  constructor(message: string) {
    super(message);
    this.stack = message;
  }
}

/** The rule applies, but we cannot see it. The message is the reason that the report gives. */
export class Untested extends Outcome {}

/** Untested because of an earlier failure, which is reported once, under its own requirement. */
export class Blocked extends Untested {
  constructor(
    readonly rule: RequirementId,
    resource: string,
  ) {
    super(`Blocked by the failure of ${rule} on ${resource}.`);
  }
}

/** The request was served, and the body of its answer is too broken to use. */
export class Unreadable extends Blocked {}

/** The operator's policy turned a request of ours away: access control (403) or a limit on size (413). */
export class Denied extends Untested {
  constructor(
    resource: string,
    readonly status: number,
  ) {
    super(
      status === 413
        ? `${resource} finds a request of ours too large (413): raise the body limit, such as client_max_body_size in nginx.`
        : `${resource} denies us access (${status}).`,
    );
  }
}

/** The server has a lawful limit of its own, which a smaller request may keep. */
export class TooLarge extends Untested {}

/** This resource cannot bring the rule into play. Where another does, nothing is left untested. */
export class NotExercised extends Untested {}

/** The server does not offer what the rule is about. */
export class NotApplicable extends Outcome {}

/** Something lawful got in the way, such as a change of data, so the check starts again. */
export class Disturbed extends Error {}

/** A valid request was not served. It fails the requirement of the check that sent it. */
export class Refused extends Outcome {
  constructor(
    readonly flaw: Flaw,
    /** Absent when the connection was dropped. */
    readonly status?: number,
  ) {
    super(flaw.message);
  }
}

/** There is nothing to judge. */
export class Aborted extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

/** The server went past a limit of ours. That is no failure, but the run is incomplete. */
export class OverLimit extends Untested {}

/** For something that a check would like to have, and can do without. */
export async function unlessUntested<T>(get: () => Promise<T> | T): Promise<T | undefined> {
  try {
    return await get();
  } catch (error) {
    if (error instanceof Untested || error instanceof NotApplicable) return undefined;
    throw error;
  }
}

/** Those of the results that can be had. */
export async function allThatCanBeHad<T, U>(items: T[], get: (item: T) => Promise<U | undefined>): Promise<U[]> {
  const results = await Promise.all(items.map((item) => unlessUntested(() => get(item))));
  return results.filter((result) => result !== undefined) as U[];
}

/** For a `catch`: throws something else in place of a refusal. */
export function ifRefused(instead: (refusal: Refused) => Error): (error: unknown) => never {
  return (error) => {
    throw error instanceof Refused ? instead(error) : error;
  };
}
