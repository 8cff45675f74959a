import type { Path, Recorder, Resource } from '../../../harness/index.ts';
import { asStrings, check, narrowed, pointer, resources, show } from '../../../harness/index.ts';
import {
  FROM_THE_IRD,
  isIdentifier,
  judgeRegistration,
  judgeSpelling,
  PROPERTIES,
  TOKEN,
} from '../../rfc7285/index.ts';
import { filteredPropertyMap, mappingsOf, propertiesIn, propertyMap, splitName } from '../../rfc9240/index.ts';
import { announcedProperties, BANDWIDTH, PERSISTENT_ID, PROPERTY_NAMES } from '../messages/capabilities.ts';
import { pathTo } from './entries.ts';
import { eachThat } from './subjects.ts';

const PROPERTY_NAME = 'rfc9275/6.3/property-name';
const SELF_DEFINED = 'rfc9275/6.3/self-defined-registered';
const BARE = 'rfc9275/6.4/bare-properties';

const isOfThisRfc = (name: string): boolean => [BANDWIDTH, PERSISTENT_ID].includes(splitName(name).type);
const mappedBy = (map: Resource): string[] => propertiesIn(mappingsOf(map)).filter(isOfThisRfc);

function judgeBare(text: string, path: Path, recorder: Recorder): void {
  const { resourceId, type } = splitName(text);
  recorder.that(BARE, resourceId === undefined, {
    message: `the property ${show(text)} has something before its type`,
    expected: show(type),
    actual: show(text),
    path: pointer(path),
  });
}

function judgeName(text: string, path: Path, recorder: Recorder): void {
  const { resourceId, type } = splitName(text);
  const name = { what: 'the property', text: type, path };
  if (isOfThisRfc(text)) judgeBare(text, path, recorder);
  if (!isIdentifier(resourceId ?? '') || type === '' || type === 'priv:') {
    const expected = '"type", ".type" or "ID.type"';
    recorder.fail(PROPERTY_NAME, { message: `${show(text)} is no property name`, expected, path: pointer(path) });
  } else if (judgeSpelling(recorder, PROPERTY_NAME, name, TOKEN)) {
    judgeRegistration(recorder, resourceId === '' ? SELF_DEFINED : PROPERTY_NAME, name, PROPERTIES);
    if (resourceId !== '') recorder.notOffered(SELF_DEFINED, 'No announced property is self-defined.');
  }
}

export const propertyNameChecks = [
  check(
    PROPERTY_NAME,
    eachThat((resource) => announcedProperties(resource).length > 0, 'announces a property'),
    {
      sends: FROM_THE_IRD,
      expects: `Well-spelt names in "${PROPERTY_NAMES}", registered or private.`,
      also: [SELF_DEFINED, BARE],
    },
    (resource, { expect }) => {
      for (const [at, name] of asStrings(resource.capability(PROPERTY_NAMES)).entries())
        judgeName(name, [...pathTo(resource, PROPERTY_NAMES), at], expect.of(resource).recorder);
    },
  ),

  check(
    BARE,
    narrowed(
      resources('property map', [propertyMap, filteredPropertyMap]),
      'No resource announces a property of elements.',
      (map) => mappedBy(map).length > 0,
    ),
    { sends: FROM_THE_IRD, expects: 'The bare names in the "mappings" of each property map too.' },
    (map, { expect }) => {
      for (const name of mappedBy(map)) judgeBare(name, pathTo(map, 'mappings'), expect.of(map).recorder);
    },
  ),
];
