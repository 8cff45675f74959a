/** The type of `result.json`. `result.schema.json` describes the same format to other programs. */

export type Status = 'pass' | 'fail' | 'not-applicable' | 'untested' | 'error';
export type Access = 'read-only' | 'watch' | 'trigger' | 'driver';

/** In the order received; a name can repeat. */
export type HeaderList = [name: string, value: string][];

export interface Exchange {
  request: { method: string; url: string; headers: HeaderList; body?: string };
  /** Absent when no response came. A long body is cut, and `truncated` says so. */
  response?: { status: number; headers: HeaderList; body: string; truncated: boolean };
  /** A shell command that repeats the request. */
  curl: string;
}

/** One thing that happened on or to an update stream. */
export interface TimelineEntry {
  /** Milliseconds since the stream was requested. */
  at: number;
  /** `request` and `change` are ours: a control request, and a change to the server's data. */
  kind: 'data' | 'control' | 'comment' | 'request' | 'change' | 'end';
  substream?: string;
  /** The media type of an event. */
  type?: string;
  text: string;
  /** The entry at which the rule was broken. */
  culprit?: boolean;
}

/** A part of a path through an updates graph: one snapshot or shortcut, or a run of steps. */
export interface Leg {
  kind: 'snapshot' | 'steps' | 'shortcut';
  from: number;
  to: number;
}

/** Two paths through the updates graph of a TIPS view that end at one version, and disagree. */
export interface Graph {
  startSeq: number;
  endSeq: number;
  /** Each path starts at 0. `value` is what it gives at the place where the two differ. */
  paths: { legs: Leg[]; value: string }[];
}

/** One kind of fault on one resource. The evidence belongs to the instance in `message`. */
export interface Finding {
  resource: string;
  message: string;
  /** How often this kind of fault was seen on this resource. */
  count: number;
  /** A few more instances. */
  examples?: string[];
  expected?: string;
  actual?: string;
  /** A JSON Pointer into the response body. */
  path?: string;
  exchange?: Exchange;
  timeline?: TimelineEntry[];
  graph?: Graph;
  /** Set if a generated case found it. */
  case?: FuzzCase;
  /** Set if the baseline lists it, so that it does not fail the run. */
  known?: { reason?: string };
}

/** The smallest generated case that we found. It is also the content of its case file. */
export interface FuzzCase {
  format: 1;
  /** The property that it broke. */
  property: string;
  requirement: string;
  resource: string;
  seed: number;
  /** Such as "set a→b to 5; remove PID b". */
  words: string;
  /** How many changes or requests it has. */
  steps: number;
  /** False if shrinking ran out of time. */
  shrunk: boolean;
  /** The name of the case file, relative to the result. `replay` runs it. */
  file: string;
  /** What the property needs to run it again. */
  input: unknown;
}

/** What the generated cases exercised. */
export interface Exercised {
  /** Cases run, by property. */
  cases: Record<string, number>;
  /** Changes to the data, by kind. */
  changes: Record<string, number>;
  /** Updates received, by media type or as "full replacement". */
  updates: Record<string, number>;
  /** Cases with a state that the server could not hold. */
  dropped: number;
}

/** Whether the server holds the agreed data. It is no requirement of an RFC, and gates the run like one. */
export interface DatasetResult {
  status: 'pass' | 'fail' | 'untested';
  reason?: string;
  findings: Finding[];
}

export interface Gate {
  failOn: 'must' | 'should';
  exitCode: 0 | 1 | 3;
  /** The parts that the user demanded, and which the server does not offer or we could not test. */
  unmet: { prefix: string; reason: string }[];
  /** Baseline entries that now pass. Each fails the run. */
  stale: { id: string; resource: string }[];
}

/** Part of a requirement that could not be tested. */
export interface Gap {
  resource: string;
  reason: string;
}

/** One exchange that showed a rule to hold. Its body and its timeline are cut shorter than those of a finding. */
export interface Example {
  resource: string;
  exchange: Exchange;
  timeline?: TimelineEntry[];
}

export interface RequirementResult {
  id: string;
  level: 'MUST' | 'SHOULD' | 'MAY';
  subject: 'server' | 'client' | 'other';
  summary: string;
  link: string;
  testable: boolean;
  reading?: string;
  status: Status;
  /** Why it is untested, not applicable or an error. */
  reason?: string;
  findings: Finding[];
  /** The resources on which the rule was seen to hold. */
  passedOn?: string[];
  /** For a pass: how often the rule was seen to hold, and one of those times. */
  timesSeen?: number;
  example?: Example;
  /** The time of its own checks, which run beside others. Absent if it is judged only on what those bring in. */
  durationMs?: number;
  gaps?: Gap[];
  /** How far the checks went, such as which share of a large map they sampled. */
  notes?: string[];
}

export interface ResourceResult {
  id: string;
  /** `unknown` for a media type that we leave alone. */
  kind: string;
  mediaType: string;
  url: string;
  /** Why it was not tested. */
  skipped?: string;
}

/** What narrowed the run. For a full one both lists are empty, and the rest is absent. */
export interface Selection {
  /** The prefixes that chose the requirements. */
  only: string[];
  skip: string[];
  resources?: string[];
  quick?: boolean;
  /** `only` holds what failed in the run before. */
  onlyFailed?: boolean;
  /** Stored cases ran, and nothing else. */
  replay?: boolean;
}

/** The parts of a shell command that replays a case of the run. A secret is the name of a variable. */
export interface ReplayCommand {
  program: string;
  /** What follows the case file. */
  arguments: string;
}

export interface Result {
  format: 1;
  tool: { name: string; version: string };
  target: { url: string; name?: string };
  seed: number;
  /** ISO 8601. */
  startedAt: string;
  durationMs: number;
  access: Access;
  selection: Selection;
  /** Why the run does not give the whole picture. Empty when it does. */
  incomplete: string[];
  /** What changes no verdict and is worth knowing, such as a cache on the way or an input that we could not use. */
  warnings?: string[];
  /** Set when there was nothing to judge, such as no IRD at the URL. */
  aborted?: { message: string; hint: string };
  /** The version of HTTP in which the target answered. */
  httpVersion?: '1.1' | '2';
  requests: number;
  resources: ResourceResult[];
  /** The chosen requirements, in the order of the RFCs' sections. */
  requirements: RequirementResult[];
  /** Absent if no case was generated. */
  exercised?: Exercised;
  /** Set if a finding has a case. */
  replayCommand?: ReplayCommand;
  dataset?: DatasetResult;
  /** Set if the server's first state could not be put back. `file` holds it. */
  unrestored?: { reason: string; file: string };
  gate: Gate;
}
