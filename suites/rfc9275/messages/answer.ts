import type { JsonObject, Reading, RequirementId, VersionTag } from '../../../harness/index.ts';
import { Blocked, member, Observations, Recorder, show } from '../../../harness/index.ts';
import { type CostContent, Meta, messageIn, TAG_RULES } from '../../rfc7285/index.ts';
import { type Part, partIdIn, partsIn } from '../../rfc8895/index.ts';
import { AGREEMENT_RULES, judgeAgreement } from './agreement.ts';
import { ELEMENT_RULES, type PropertyPart, readPropertyPart, unreadPropertyPart } from './elements.ts';
import { FRAMING_RULES } from './framing.ts';
import { PART_RULES, type PartFormat, rolesAmong, TWO_PARTS } from './parts.ts';
import { readVectors, VECTOR_RULES, type Vectors } from './vectors.ts';

export const VECTOR_PART = 'rfc9275/7.2.6/vector-part';
const VTAG = 'rfc9275/7.2.6/vtag';

/** The rules that reading an answer puts to the test. */
export const ANSWER_RULES: RequirementId[] = [
  ...FRAMING_RULES,
  ...PART_RULES,
  VECTOR_PART,
  VTAG,
  ...TAG_RULES,
  ...VECTOR_RULES,
  ...ELEMENT_RULES,
  ...AGREEMENT_RULES,
];

/** Its `costs` say which pairs it has, and its `tags` are those that the vector part depends on. */
export interface VectorContent extends CostContent, Vectors {
  vectorTag?: VersionTag & { misnamed: boolean };
  properties: PropertyPart;
}

export interface VectorFormat extends PartFormat {
  readCosts(message: JsonObject, reading: Reading): CostContent;
}

function readVectorTag(message: JsonObject, { id }: Part, { recorder, resource }: Reading): VectorContent['vectorTag'] {
  const vtag = new Meta(message, recorder, true).vtag(VTAG);
  if (vtag instanceof Blocked) return undefined;
  if (vtag.resourceId === '') return { ...vtag, misnamed: true };
  // A half that we cannot know is taken as it came.
  const [givenResource, givenPart = 'PART'] = vtag.resourceId.split('.');
  const expected = `${resource?.id ?? givenResource}.${partIdIn(id) || givenPart}`;
  const holds = recorder.that(VTAG, vtag.resourceId === expected, () => ({
    message: `the tag of the vector part is for ${show(vtag.resourceId)}`,
    expected: show(expected),
    actual: show(vtag.resourceId),
    path: '/meta/vtag/resource-id',
  }));
  return { ...vtag, misnamed: !holds };
}

function readVectorPart(part: Part, reading: Reading, format: VectorFormat): Omit<VectorContent, 'properties'> {
  if (part.failure) throw part.failure;
  const { recorder, input } = reading;
  const message = messageIn(part.json, recorder);
  const costs = format.readCosts(message, reading);
  const mayBeCalendars = input === undefined && member(message, 'meta', 'calendar-response-attributes') !== undefined;
  return {
    ...costs,
    ...readVectors(costs, recorder, mayBeCalendars),
    vectorTag: readVectorTag(message, part, reading),
  };
}

/** Judges the JSON of a `MultipartMessage`. A part that is missing or is not JSON has its finding. */
export function readAnswer(message: JsonObject, reading: Reading, format: VectorFormat): VectorContent {
  const { recorder } = reading;
  const { vector, property } = rolesAmong(partsIn(message), format);
  const missing = new Blocked(TWO_PARTS, recorder.resource);
  const properties =
    property && !property.failure
      ? readPropertyPart(property.json, reading)
      : unreadPropertyPart(property?.failure ?? missing);
  if (!vector) {
    if (!message.inSteps) throw missing;
    // On a stream it may yet come, and until then the copy has no pairs.
    const unjudged = { ...reading, recorder: new Recorder(new Observations(), recorder.resource) };
    return { ...readVectorPart({ id: '', type: '', json: { [format.dataMember]: {} } }, unjudged, format), properties };
  }
  const content = { ...readVectorPart(vector, reading, format), properties };
  if (!message.inSteps) judgeAgreement(content, recorder);
  return content;
}
