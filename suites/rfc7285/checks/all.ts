import { answerChecks } from './answers.ts';
import { capabilityChecks } from './capabilities.ts';
import { changeChecks } from './changes.ts';
import { connectionChecks } from './connection.ts';
import { constraintChecks } from './constraints/checks.ts';
import { costChecks } from './costs.ts';
import { coverageChecks } from './coverage.ts';
import { directoryChecks } from './directory.ts';
import { endpointCostChecks } from './endpoints/costs.ts';
import { pidChecks } from './endpoints/pid.ts';
import { propertyChecks } from './endpoints/properties.ts';
import { clientFaultChecks } from './errors/client-faults.ts';
import { errorChecks } from './errors/codes.ts';
import { costFilterChecks } from './filters/cost-map.ts';
import { mapFilterChecks } from './filters/network-map.ts';
import { queryChecks } from './generated/checks.ts';
import { offerChecks } from './offer.ts';
import { requestChecks } from './requests.ts';
import { tagChecks } from './tags.ts';

export const checks = [
  ...directoryChecks,
  ...capabilityChecks,
  ...offerChecks,
  ...answerChecks,
  ...tagChecks,
  ...coverageChecks,
  ...costChecks,
  ...mapFilterChecks,
  ...costFilterChecks,
  ...constraintChecks,
  ...propertyChecks,
  ...pidChecks,
  ...endpointCostChecks,
  ...requestChecks,
  ...connectionChecks,
  ...errorChecks,
  ...clientFaultChecks,
  ...queryChecks,
  ...changeChecks,
];
