import { repeatedWithin } from '../json/repeated-keys.ts';
import { nullsIn, type Path } from '../json/values.ts';
import type { Blocked } from '../verdicts/outcomes.ts';
import type { Recorder } from '../verdicts/recorder.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Content } from './content.ts';
import type { Kind } from './kind.ts';
import type { Resource } from './resource.ts';
import type { Site } from './site.ts';

/** What a message is read with. Nothing here needs a server. */
export interface Reading {
  recorder: Recorder;
  /** The request that it answers, and the IRD entry of its resource, where they are known. */
  input?: unknown;
  resource?: Resource;
  /** Set where there is no `resource`, so that the amendments of later RFCs can still be found. */
  site?: Site;
  /** With its parameters. */
  contentType?: string;
  syntaxRules?: SyntaxRules;
}

/** For a body whose faults of syntax break other rules than the usual ones. */
export interface SyntaxRules {
  notJson?: RequirementId;
  /** A rule that a repeated key breaks as well. */
  repeatedKey?: RequirementId;
  /** The body came in an event, whose lines do not keep their ends. */
  inEvent?: boolean;
  /** Can throw a better explanation for text that is not JSON. */
  onSyntaxError?: () => void;
}

export interface Parsed {
  json: unknown;
  /** The keys that stand twice, of which `json` has only the last. */
  repeated?: { paths: Path[]; cause: Blocked };
  /** Set if too many keys stand twice to say which parts are sound. */
  damage?: Blocked;
  /** Large data that the kind has taken out of the text by itself. `json` then lacks it. */
  scanned?: unknown;
}

/** Judges the messages of one kind, and gives their meaning. */
export interface Reader<C extends Content> {
  /** The member of a message that holds its data. */
  dataMember: string;
  /** The members of a request on which the reading of its answer does not depend. */
  ignoresInput?: string[];
  parse(body: Buffer, reading: Reading): Parsed;
  /** It also gets the parts of a copy that a patch has touched, so it must not demand that the data is whole. */
  read(json: unknown, reading: Reading, scanned?: unknown): C;
}

/** A reader must not take the silence of a stand-in for what an entry says. */
function withoutStandIn(reading: Reading): Reading {
  const { resource } = reading;
  return resource?.standIn ? { ...reading, resource: undefined, site: resource.site } : reading;
}

export function readParsed<C extends Content>(kind: Kind<C>, parsed: Parsed, reading: Reading): C {
  const content = kind.read(parsed.json, withoutStandIn(reading), parsed.scanned);
  content.damage ??= parsed.damage;
  if (!parsed.repeated) return content;
  const { paths, cause } = parsed.repeated;
  content.repeatsKeys = true;
  for (const [first, ...rest] of repeatedWithin(kind.dataMember, paths)) {
    content.loss ??= cause;
    if (first === undefined) content.damage ??= cause;
    else kind.doubt(content, [first, ...rest], cause);
  }
  return content;
}

/** Judges one body, and gives its meaning. It throws `Blocked` if the body has none. */
export function readMessage<C extends Content>(kind: Kind<C>, body: Buffer, reading: Reading): C {
  const parsed = kind.parse(body, withoutStandIn(reading));
  const content = readParsed(kind, parsed, reading);
  if (body.includes('null')) content.nulls ??= nullsIn(parsed.json);
  return content;
}
