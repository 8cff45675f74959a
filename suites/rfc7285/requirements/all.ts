import { considerationRules } from './considerations.ts';
import { costRules } from './costs.ts';
import { dataTypeRules } from './data-types.ts';
import { directoryRules } from './directory.ts';
import { endpointRules } from './endpoints.ts';
import { filterRules } from './filters.ts';
import { httpRules } from './http.ts';
import { mapRules } from './maps.ts';

export const requirements = [
  ...costRules,
  ...httpRules,
  ...directoryRules,
  ...dataTypeRules,
  ...mapRules,
  ...filterRules,
  ...endpointRules,
  ...considerationRules,
];
