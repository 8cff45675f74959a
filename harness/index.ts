// All that suites, and the rest of the program, can use of the harness.

export type { Address, Family, Prefix } from './addresses/ip.ts';
export {
  BITS,
  FAMILIES,
  formatEndpoint,
  isFamily,
  lastOf,
  makePrefix,
  parseAddress,
  parseEndpoint,
  parsePrefix,
  prefixesBetween,
  sizeOf,
} from './addresses/ip.ts';
export { type Owned, PrefixTable, type Range } from './addresses/prefix-table.ts';
export { type Check, check, type Description, type Scope } from './checks/check.ts';
export { type Context, perAttempt, perRun, type Session } from './checks/context.ts';
export { isChosen } from './checks/runner.ts';
export {
  demandsMetOtherwise,
  eachDirectory,
  eachEntry,
  eachOf,
  expanded,
  narrowed,
  orOnce,
  resources,
  theServer,
} from './checks/scopes.ts';
export { CrowdedOut } from './checks/stream-room.ts';
export { checksOf, type Suite } from './checks/suite.ts';
export { Tally } from './checks/tally.ts';
export { rediscover } from './discovery/crawl.ts';
export { probe } from './discovery/probe.ts';
export { Copy, type Subscription } from './following/copy.ts';
export type { Followed } from './following/copy-comparison.ts';
export type { Feed } from './following/feed.ts';
export { type Behind, Follower, type Round } from './following/follower.ts';
export { type Mismatch, mismatchOf } from './following/mismatch.ts';
export { Query } from './following/query.ts';
export { Timeline } from './following/timeline.ts';
export { campaign, Dropped, fuzzing, heldInCase, shrinkingBy } from './fuzz/property.ts';
export { HookCaller } from './hooks/hook-caller.ts';
export { Client } from './http/client.ts';
export { Held, type Response, type Sending } from './http/exchanger.ts';
export { HttpJudge, judgeMediaType } from './http/judge.ts';
export type { Head, Reply } from './http/messages.ts';
export { headerValues, isOverloadStatus, isSuccess, mediaTypesOf, parseMediaType } from './http/messages.ts';
export { type BodyPart, boundaryIn, type Irregularity, splitMultipart } from './http/multipart.ts';
export { Origins } from './http/origins.ts';
export { proxyFor } from './http/proxies.ts';
export { isPublicHeader, MASK, maskerFor } from './http/secrets.ts';
export { Slots } from './http/slots.ts';
export { troubleOf } from './http/trouble.ts';
export { hrefOf, parseUri } from './http/uri.ts';
export { type Difference, jsonDifference } from './json/difference.ts';
export { describeValue, excerpt, limitPassedBy, peek } from './json/peek.ts';
export { countKeys, outline, repeatedKeys } from './json/repeated-keys.ts';
export {
  asObject,
  asStrings,
  documentIn,
  envelopeOf,
  keyLike,
  misplaced,
  repairedJson,
  unwrapped,
} from './json/salvage.ts';
export type { JsonObject, Path } from './json/values.ts';
export {
  isObject,
  list,
  member,
  pointer,
  setMember,
  shorten,
  show,
  sortedByKey,
  stringsIn,
  withArticle,
  withMember,
} from './json/values.ts';
export { excerptOf } from './patches/excerpt.ts';
export { applyJsonPatch, PatchError, PatchTooLarge } from './patches/json-patch.ts';
export { type Applied, applyMergePatch } from './patches/merge-patch.ts';
export { type Answer, Answers } from './resources/answers.ts';
export { mayBeCached } from './resources/caching.ts';
export type { Comparison, Content, VersionTag } from './resources/content.ts';
export { fingerprintOf, intact, readableTags, tagsOf, versionTagIn, whole } from './resources/content.ts';
export { metaMember } from './resources/entries.ts';
export type { Choices, Focus, Guess, Kind, Member, RequestGenerator, Sources, StringList } from './resources/kind.ts';
export { type BaseProtocol, ExtensionPoint } from './resources/protocol.ts';
export { type Parsed, type Reading, readMessage, readParsed, type SyntaxRules } from './resources/reader.ts';
export { ReferenceData } from './resources/references.ts';
export { refusalOf } from './resources/refusal.ts';
export { type Directory, Resource, resolveUri } from './resources/resource.ts';
export { Site } from './resources/site.ts';
export { run } from './run.ts';
export { Clock } from './runtime/clock.ts';
export { Memo } from './runtime/memo.ts';
export type { Failure, Hook, Login, Options, PemFile, Progress } from './runtime/options.ts';
export { accessOf, loginIn } from './runtime/options.ts';
export { type FastCheck, Random } from './runtime/random.ts';
export { ShortWait } from './runtime/short-wait.ts';
export type { LoggedExchange, LoggedRequest, TrafficLog } from './runtime/traffic-log.ts';
export { Expect } from './verdicts/expect.ts';
export { type Evidence, enveloped, type Flaw, flawOf, misshapen } from './verdicts/flaws.ts';
export { gated, isGated, type KnownFailure, nowPasses } from './verdicts/gate.ts';
export { Observations } from './verdicts/observations.ts';
export {
  allThatCanBeHad,
  Blocked,
  Denied,
  Disturbed,
  ifRefused,
  NotApplicable,
  NotExercised,
  OverLimit,
  Refused,
  TooLarge,
  Unreadable,
  Untested,
  unlessUntested,
} from './verdicts/outcomes.ts';
export { Recorder } from './verdicts/recorder.ts';
export type { Requirement, RequirementId } from './verdicts/requirement.ts';
export {
  forAuthors,
  forClients,
  hasPrefix,
  linkTo,
  may,
  must,
  NEEDS_CHANGE,
  notOffered,
  notSeen,
  partsOf,
  permission,
  should,
  untestable,
} from './verdicts/requirement.ts';
