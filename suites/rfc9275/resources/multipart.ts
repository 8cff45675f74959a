// What the two multipart resources have in common.
import type { Guess, JsonObject, Kind, Resource } from '../../../harness/index.ts';
import { anyNames, type CostContent, costTypeJson, kind, optional } from '../../rfc7285/index.ts';
import { MULTIPART } from '../../rfc8895/index.ts';
import { ANSWER_RULES, readAnswer, type VectorContent, type VectorFormat } from '../messages/answer.ts';
import { listedRootType, offersVectors, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { pairComparison } from '../messages/compare.ts';
import { parseParts } from '../messages/parts.ts';
import { PATH_VECTOR } from '../messages/vectors.ts';
import { guessVectorType } from './guesses.ts';
import { withExtensions } from './requests.ts';

export type VectorResource = Resource<VectorContent>;

interface Declaration extends Pick<Kind, 'name' | 'title' | 'choices' | 'generator'>, Pick<VectorFormat, 'readCosts'> {
  /** The kind whose requests it takes, and whose answers are its vector part. */
  like: Kind<CostContent>;
  /** The members of a request for some pairs, which needs no other answer. */
  anyPairs: JsonObject;
  usesRule?: Kind['entry']['usesRule'];
  guesses?: (resource: Resource) => Guess[];
}

export function multipartKind({
  like,
  readCosts,
  anyPairs,
  usesRule,
  guesses,
  ...own
}: Declaration): Kind<VectorContent> {
  const format = { mediaType: like.mediaType, dataMember: like.dataMember, readCosts };
  return kind<VectorContent>({
    ...own,
    mediaType: MULTIPART,
    accepts: like.accepts,
    dataMember: like.dataMember,
    rules: ANSWER_RULES,
    ignoresInput: like.ignoresInput,
    parse: (body, reading) => parseParts(body, reading, format),
    read: (message, reading) => readAnswer(message, reading, format),
    ...pairComparison,
    members: [...like.members.filter(({ path }) => path[0] !== 'constraints'), optional(PROPERTY_NAMES, anyNames)],
    requests: like.requests,
    requestsAbout(resource, sample, focus) {
      // With no PIDs named, the answer would have a vector for every pair.
      const namesNone = sample.pids !== undefined && focus.pids.length === 0;
      const [input = sample] = namesNone ? [] : like.requestsAbout(resource, sample, focus);
      return withExtensions(resource, input);
    },
    troubleWithInput: like.troubleWithInput,
    entry: {
      admits: (resource) => listedRootType(resource) === like.mediaType || offersVectors(resource),
      capability: { name: 'cost-type-names', rule: 'rfc9275/7.2.4/capabilities' },
      usesRule,
      plainRequests: () => [{ 'cost-type': costTypeJson(PATH_VECTOR), ...anyPairs }],
      guesses: (resource) => [...(offersVectors(resource) ? [] : [guessVectorType]), ...(guesses?.(resource) ?? [])],
    },
  });
}
