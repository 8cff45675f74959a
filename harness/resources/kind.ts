import type { Arbitrary } from 'fast-check';
import type { Client } from '../http/client.ts';
import type { JsonObject } from '../json/values.ts';
import type { FastCheck, Random } from '../runtime/random.ts';
import type { RequirementId } from '../verdicts/requirement.ts';
import type { Answers } from './answers.ts';
import type { Comparison, Content } from './content.ts';
import type { Reader } from './reader.ts';
import type { ReferenceData } from './references.ts';
import type { Resource } from './resource.ts';

/** All that the harness knows about one kind of resource. */
export interface Kind<C extends Content = Content> extends Reader<C>, Comparison<C>, Requests {
  /** As results name it. */
  name: string;
  /** Follows "The server offers no". */
  title: string;
  mediaType: string;
  /** The media type of its requests, if it takes a POST. */
  accepts?: string;
  /** The rules that reading an answer puts to the test. A kind with none gets no requests for its own sake. */
  rules: RequirementId[];
  /** The requirement that a server with no such resource fails. */
  demandedBy?: RequirementId;
  /** The member of "meta" that holds the version tags of a message. */
  tagMember: string;
  /** Set if other resources name its versions: the rule that a new content needs a new tag. */
  versionRule?: RequirementId;
  /** The same for a kind that also depends on others, and so has its version in `ownTag`. */
  ownTagRule?: RequirementId;
  /** The rule that its answers name the present tag of each resource that they depend on. It gets a check. */
  dependencyRule?: RequirementId;
  /** Set if it answers with a stream: a rule that is judged whenever one opens. */
  streamRule?: RequirementId;
  /** Set if it serves the updates of what it uses. Each request can leave state on the server, and get another answer. */
  carrier?: boolean;
  /** No RFC that we judge defines it. We only guess at its requests, so a refusal is no finding. */
  unknown?: boolean;
  entry: EntryTraits;
  /** The IDs of the resources whose data decides its answers. */
  dependsOn(resource: Resource): string[];
}

/** What a valid request leaves open, such as a cost type. Each kind has its own. */
export type Choices = Record<string, unknown> & {
  /** Choices of one group differ only in how much they ask for. Other differences have checks of their own. */
  group?: string;
};

/** What requests are made from. */
export interface Sources {
  answers: Answers;
  data: ReferenceData;
  random: Random;
  /** The user's input for the resource. */
  given?: JsonObject;
}

/** What some changes of data are about. */
export interface Focus {
  pids: string[];
  endpoints: string[];
  /** A cost that the changes cross. */
  bound: number;
}

export type RequestGenerator = (fc: FastCheck) => Arbitrary<JsonObject>;

/** How to ask a resource that takes a POST. */
export interface Requests {
  /** Every bad request is derived from these. */
  members: Member[];
  /** The ways to ask, the best first. The first that is served is used from then on. */
  choices(resource: Resource, sources: Sources): Promise<Choices[]> | Choices[];
  /** Valid requests, from the fullest to the plainest. */
  requests(resource: Resource, sources: Sources, choices: Choices): Promise<JsonObject[]> | JsonObject[];
  /** Generates valid requests. `sample` is one that was served. */
  generator(resource: Resource, sources: Sources, sample: JsonObject): Promise<RequestGenerator> | RequestGenerator;
  /** Requests like `sample` whose answers move with the changes. */
  requestsAbout(resource: Resource, sample: JsonObject, focus: Focus): JsonObject[];
  /** Why we cannot use all of the user's input, if we cannot. It follows "The input". */
  troubleWithInput(input: JsonObject, resource: Resource): string | undefined;
}

export interface Member {
  path: string[];
  type: 'object' | 'string' | StringList;
  required: boolean;
  /** Set if its RFC has a rule, and a check, of its own for a request that lacks it. */
  absenceRule?: RequirementId;
  /** Where this is false, the member is an unknown one. */
  appliesTo?: (resource: Resource) => boolean;
}

export interface StringList {
  malformed: string[];
  /** Malformed by construction, so that they stay so while they shrink. */
  generateMalformed?: (fc: FastCheck) => Arbitrary<string>[];
  /** The server can also skip a malformed element as a name that it does not know. */
  skippable?: boolean;
}

/** Asks a resource what a broken member of its entry should have said, and notes that on the resource. */
export type Guess = (resource: Resource, client: Client) => Promise<void>;

/** What the IRD entry of a kind has, and how we go on where that is broken. */
export interface EntryTraits {
  /** Set if its RFC has a rule of its own that "media-type" and "accepts" go together. */
  rule?: RequirementId;
  /** The capability that it cannot do without, and the rule that says so. */
  capability?: { name: string; rule: RequirementId };
  /** Further media types of its RFC. An entry that accepts one is broken, and no extension. */
  otherTypes?: string[];
  /** For a kind that shares its media type with resources that we do not know: whether an entry can be of this kind. */
  admits?(resource: Resource): boolean;
  /** Its boolean capabilities. */
  switches?: string[];
  usesRule?: RequirementId;
  /** Requests that need no other answer, by which we confirm a guess. */
  plainRequests?(resource: Resource): JsonObject[];
  /** Whether an entry of the same media type with no "accepts" looks like one of this kind. */
  resembledBy?(resource: Resource): boolean;
  /** One for each part of the entry that is broken. */
  guesses?(resource: Resource): Guess[];
}
