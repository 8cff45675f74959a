import type { Changer } from '../changes/changer.ts';
import type { Clock } from '../clock.ts';
import type { Tally } from '../fuzz/tally.ts';
import type { Client } from '../http/client.ts';
import type { JsonObject } from '../json/values.ts';
import type { Options } from '../options.ts';
import type { Random } from '../random.ts';
import type { Answers } from '../site/answers.ts';
import type { Data, References } from '../site/references.ts';
import type { Resource } from '../site/resource.ts';
import type { Form, Samples } from '../site/samples.ts';
import type { Site } from '../site/site.ts';
import type { Opener } from '../streams/opener.ts';
import type { Streams } from '../streams/streams.ts';
import type { Expect } from '../verdicts/expect.ts';
import type { Ledger } from '../verdicts/ledger.ts';
import type { Attempt, Task } from './settle.ts';

/** What all checks of a run share. */
export interface Session {
  options: Options;
  clock: Clock;
  client: Client;
  ledger: Ledger;
  site: Site;
  answers: Answers;
  references: References;
  samples: Samples;
  streams: Streams;
  changer: Changer;
  tally: Tally;
  /** Tells the user what is going on. */
  report: (activity: string) => void;
}

/** What one attempt of a check works with. */
export interface Context extends Omit<Session, 'streams'> {
  /** States the check's own rule. */
  expect: Expect;
  random: Random;
  data: Data;
  /** A valid request, of a form that the resource has been seen to serve. */
  valid: (resource: Resource, changes?: Form) => Promise<JsonObject>;
  opener: Opener;
  /** Runs a part of the work as a check of its own, and gives what it observed without recording it. */
  trial: (task: Omit<Task, 'subject'>) => Promise<Attempt>;
}
