import { forClients, must, permission, should } from '../../../harness/index.ts';
import { LAG } from './maps.ts';

const STEADY =
  'Data can change between any two requests, so a difference counts only if it repeats while the data stands still.';
const BESIDE_KNOWN =
  'A list of nothing but unknown names can give everything or nothing, so we send the unknown name beside a known one.';
export const CLIENT_FAULT = 'The RFC binds the client here and names no answer: serving it warns, and a 5xx fails.';

/** Section 11.3. */
export const filterRules = [
  permission('rfc7285/11.3.1/optional', 'A server can offer filtered network maps', [1]),
  must('rfc7285/11.3.1.3/empty-pids', 'An empty "pids" selects every PID', { keywords: [1] }),
  must('rfc7285/11.3.1.3/repeated-pids', 'A PID asked for twice counts once', { keywords: [2] }),
  must('rfc7285/11.3.1.3/all-address-types', 'An empty or absent "address-types" selects every type', {
    keywords: [3],
  }),
  must('rfc7285/11.3.1.3/repeated-address-types', 'An address type asked for twice counts once', { keywords: [4] }),
  must('rfc7285/11.3.1.5/uses', 'A filtered network map names its one network map in "uses"'),
  must('rfc7285/11.3.1.6/matches-full-map', 'The PIDs asked for have the prefixes that the full map gives them', {
    reading: `A PID with no address left can be empty or absent, and the answer need not be complete. ${STEADY}`,
  }),
  must('rfc7285/11.3.1.6/only-asked-pids', 'A filtered network map holds only the PIDs asked for', { keywords: [1] }),
  must('rfc7285/11.3.1.6/ignores-unknown-pids', 'An unknown PID in a network map filter is ignored', {
    keywords: [2],
    reading: BESIDE_KNOWN,
  }),
  must('rfc7285/11.3.1.6/only-asked-types', 'A filtered network map holds only the address types asked for', {
    keywords: [3],
  }),
  must('rfc7285/11.3.1.6/ignores-unknown-types', 'An unknown address type in a filter is ignored', {
    keywords: [4],
    reading: BESIDE_KNOWN,
  }),
  must('rfc7285/11.3.1.6/vtag', 'A filtered network map carries the version tag of the full map', {
    keywords: [5],
    reading: LAG,
  }),

  permission('rfc7285/11.3.2/optional', 'A server can offer filtered cost maps', [1]),
  must('rfc7285/11.3.2.3/unsupported-cost-type', 'A filter with an unsupported cost type gets E_INVALID_FIELD_VALUE', {
    keywords: [1],
    reading: 'Section 4 of RFC 9274 names this answer.',
  }),
  forClients(
    'SHOULD',
    'rfc7285/11.3.2.3/client-omits-description',
    'A client leaves "description" out of the cost type',
    [2, 'rfc7285/11.5.1.3#2'],
  ),
  must('rfc7285/11.3.2.3/ignores-description', 'A "description" in the cost type of a filter changes nothing', {
    keywords: [3],
  }),
  forClients(
    'MUST',
    'rfc7285/11.3.2.3/client-constraints',
    'A client sends constraints only where they are announced, in the units of the metric',
    [4, 5, 'rfc7285/11.3.2.4#1'],
  ),
  should('rfc7285/11.3.2.3/refuses-constraints', 'A resource that announces no constraints refuses them', {
    reading: `An absent "cost-constraints" means false. A resource with the testable names of RFC 8189 is not asked. ${CLIENT_FAULT}`,
  }),
  must('rfc7285/11.3.2.3/constraint-syntax', 'Constraints with each operator and any plain decimal number are served', {
    reading: '"le 5", "le 5.0" and "ge -1" are all valid, and so is an empty list.',
  }),
  should('rfc7285/11.3.2.3/constraint-spelling', 'A constraint can have an exponent, a tab or several spaces', {
    reading: 'The RFC gives no grammar for the number or the whitespace, so these only warn.',
  }),
  must('rfc7285/11.3.2.3/constraints-and', 'A cost must meet all constraints of a request together'),
  should('rfc7285/11.3.2.3/double-precision', 'Costs are held and compared in double precision', {
    keywords: [6, 7],
    reading: 'A wrong answer that single precision would explain warns here, and fails nothing else.',
  }),
  must('rfc7285/11.3.2.3/empty-lists', 'An empty "srcs" or "dsts" selects every PID', { keywords: [8] }),
  must('rfc7285/11.3.2.3/repeated-pids', 'A source or destination asked for twice counts once', { keywords: [9] }),
  must('rfc7285/11.3.2.3/absent-pids', 'A filter with no "pids" selects every pair', { keywords: [10] }),
  must('rfc7285/11.3.2.4/capabilities', 'A filtered cost map announces its cost types, and constraints as a boolean'),
  must('rfc7285/11.3.2.5/uses', 'A filtered cost map names its one network map in "uses"'),
  must('rfc7285/11.3.2.6/dependent-vtag', 'meta.dependent-vtags of a filtered cost map is just its network map', {
    reading: LAG,
  }),
  must('rfc7285/11.3.2.6/cost-type', 'meta.cost-type of a filtered cost map is the type asked for'),
  must('rfc7285/11.3.2.6/matches-full-map', 'The pairs asked for have the costs that the full map gives them', {
    reading: `Ranks can be numbered afresh, so for them only the pairs are compared. A full map in another context of RFC 9439 is not compared. ${STEADY}`,
  }),
  must('rfc7285/11.3.2.6/only-asked-pairs', 'A filtered cost map holds only the pairs asked for', { keywords: [1] }),
  must('rfc7285/11.3.2.6/ignores-unknown-pids', 'An unknown PID in a cost map filter is ignored', {
    keywords: [2],
    reading: BESIDE_KNOWN,
  }),
  must('rfc7285/11.3.2.6/constraints', 'A constraint keeps exactly the costs that meet it', {
    keywords: [3],
    reading:
      'A mistake right at the bound fails if single precision holds that number exactly, and otherwise warns. ' +
      'Of ranks we ask only that each one returned meets the constraint.',
  }),
];
