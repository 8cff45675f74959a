import type { Resource } from '../../../harness/index.ts';
import { kind } from '../../rfc7285/index.ts';
import {
  ADVERTISEMENT_RULES,
  type Advertisement,
  DATA,
  parseAdvertisement,
  readAdvertisement,
} from '../messages/advertisement.ts';
import { advertisementComparison } from '../messages/coverage.ts';

export const TAG_FOLLOWS = 'rfc9241/3.6/tag-follows-content';

export type AdvertisementResource = Resource<Advertisement>;

export const advertisement = kind<Advertisement>({
  name: 'cdni-advertisement',
  title: 'CDNI advertisement',
  mediaType: 'application/alto-cdni+json',
  dataMember: DATA,
  rules: ADVERTISEMENT_RULES,
  ownTagRule: TAG_FOLLOWS,
  parse: parseAdvertisement,
  read: readAdvertisement,
  ...advertisementComparison,
});
