import type { Client } from '../http/client.ts';
import type { JsonObject } from '../json/values.ts';
import type { Answers } from '../resources/answers.ts';
import type { Choices } from '../resources/kind.ts';
import type { ReferenceData, References } from '../resources/references.ts';
import type { Resource } from '../resources/resource.ts';
import type { Samples } from '../resources/samples.ts';
import type { Site } from '../resources/site.ts';
import type { Clock } from '../runtime/clock.ts';
import type { Options } from '../runtime/options.ts';
import type { Random } from '../runtime/random.ts';
import type { Expect } from '../verdicts/expect.ts';
import type { Observations } from '../verdicts/observations.ts';
import type { Level, RequirementId } from '../verdicts/requirement.ts';
import type { Attempt, Task } from './attempt.ts';
import type { StreamRoom } from './stream-room.ts';
import type { Tally } from './tally.ts';

/** What all checks of a run share. */
export interface Session {
  options: Options;
  clock: Clock;
  client: Client;
  observations: Observations;
  site: Site;
  answers: Answers;
  references: References;
  samples: Samples;
  room: StreamRoom;
  tally: Tally;
  levelOf: (id: RequirementId) => Level | undefined;
  /** Tells the user what is going on. */
  report: (activity: string) => void;
  /** What `make` gave when it was first passed in this run. */
  shared: <T>(make: (session: Session) => T) => T;
}

/** A helper that lasts for one attempt of a check. */
export interface Closable {
  closeAll(): Promise<void>;
}

/** What one attempt of a check works with. */
export interface Context extends Session {
  /** States the check's own rule. */
  expect: Expect;
  random: Random;
  data: ReferenceData;
  /** Takes what comes on the attempt's streams. */
  inbound: Observations;
  /** A valid request, of a form that the resource has been seen to serve. */
  valid: (resource: Resource, changes?: Choices) => Promise<JsonObject>;
  /** Runs a part of the work as a check of its own, and gives what it observed without recording it. */
  trial: (task: Omit<Task, 'subject'>) => Promise<Attempt>;
  /** What `make` gave when it was first passed in this attempt. It is closed afterwards. */
  own: <T extends Closable>(make: (context: Context) => T) => T;
}

/** For what a suite keeps through a run. */
export function perRun<T>(make: (session: Session) => T): (session: Session) => T {
  return (session) => session.shared(make);
}

/** For what a suite opens in one attempt of a check. */
export function perAttempt<T extends Closable>(make: (context: Context) => T): (context: Context) => T {
  return (context) => context.own(make);
}
