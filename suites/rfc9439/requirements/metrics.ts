import type { Requirement, RequirementId } from '../../../harness/index.ts';
import { forAuthors, forClients, must, notOffered, should, untestable } from '../../../harness/index.ts';

const VALUES =
  'This binds the numerical mode only, with any statistic, and each place of a multi-cost answer and each interval of a ' +
  'calendar. So -1 for "unknown" fails, and 0 and fractions are accepted.';

function nonNegative(id: RequirementId, what: string, keywords = [1]): Requirement {
  return must(id, `${what} is not negative`, { keywords, reading: VALUES });
}

export const requirements = [
  forClients('SHOULD', 'rfc9439/1/client-stops', 'An application stops using guidance that harms it', [1]),

  must('rfc9439/3.1/context', 'A "cost-context" is an object', {
    reading:
      'It is optional, and "parameters" in it can be any JSON value. One in an answer is judged as one in the IRD is.',
  }),
  should('rfc9439/3.1/has-source', 'A "cost-context" has a "cost-source"', {
    reading: 'The format demands one, and the text gives a default for none, so this only warns.',
  }),
  must('rfc9439/3.1/source-registered', 'A cost source is a registered one', {
    keywords: [2],
    reading: 'Our copy of the registry is a snapshot: nominal, sla and estimation. There is no private form.',
  }),
  must('rfc9439/3.1/no-repeats', 'No resource announces one metric, mode and context twice', {
    keywords: [1],
    reading:
      'Here a missing context equals only a missing one. A type with neither a context nor a metric of this RFC is ' +
      'not judged. Repeats in "cost-types", and across resources, are accepted.',
  }),
  should('rfc9439/3.1/one-context', 'No resource announces one metric and mode in two contexts', {
    reading: 'The RFC spares them, but no request can tell them apart. We then compare no costs of that type.',
  }),
  must('rfc9439/3.1/context-is-no-key', 'A cost type is served both with its announced context and with none', {
    reading: 'A request with another context can be served or refused, so we send none.',
  }),
  should('rfc9439/3.1/same-source', 'An answer names no other source than the IRD does', {
    reading: 'It can repeat the context, or leave it out.',
    unseen: notOffered('No answer repeats the optional context.'),
  }),
  should('rfc9439/3.1/sla-link', 'The "parameters" of an SLA link to its definition', {
    keywords: [3, 'rfc9439/4.1.4#1'],
    reading:
      'For the three delays and the loss rate the member is called "link". For other metrics a URI anywhere in "parameters" will do.',
  }),
  forClients(
    'MUST',
    'rfc9439/3.1/client-assumes-estimation',
    'A client takes a metric with no source for an estimate',
    [4],
  ),

  must('rfc9439/3.2/length', 'A metric has at most 32 characters together with its statistic', { keywords: [1] }),
  must('rfc9439/3.2/statistic', 'What follows a registered metric and a colon is one of the listed statistics', {
    keywords: [2],
    reading:
      'Case counts. A statistic can stand on routingcost, and without its bare metric. A private name is never split.',
  }),
  must('rfc9439/3.2/percentile', 'A percentile is "p" and a JSON number from 0 to 100', {
    keywords: [3],
    reading: 'p99.9 and p1e1 are accepted. p101, p05, p.5 and a bare p fail.',
  }),
  should('rfc9439/3.2/common-name', 'The percentiles 0, 50 and 100 go by min, median and max', { keywords: [4] }),
  should('rfc9439/3.2/order', 'The statistics of one metric keep their order', {
    reading:
      'Within one resource and context, min, the percentiles and max rise, and the mean lies between min and max. A ' +
      'bare metric equals its median, or for a bandwidth its cur. The samples can differ, so a breach only warns, and ' +
      'only if it also shows within one multi-cost answer, where that is offered.',
  }),
  forClients(
    'MUST',
    'rfc9439/3.2/client-default-statistic',
    'A client takes a bare metric for its default statistic',
    [5, 6],
  ),

  nonNegative('rfc9439/4.1.2/non-negative', 'A one-way delay'),
  untestable(
    'SHOULD',
    'rfc9439/4.1.4/describes-method',
    'The "parameters" of an estimate describe how it was made',
    [2, 3],
    'What belongs there depends on the method, which cannot be seen.',
  ),
  must('rfc9439/4.1.4/ippm-family', 'An estimate from IPPM names an IPPM metric that measures the same thing', {
    keywords: [4, 'rfc9439/4.2.4#1', 'rfc9439/4.3.4#1', 'rfc9439/4.4.4#1'],
    reading:
      'It fails where "parameters" has URIs of the IPPM registry, and none is of the family OWDelay, RTDelay, OWPDV or OWLoss that the metric needs.',
  }),
  untestable(
    'MUST',
    'rfc9439/4.1.4/ippm-consistent',
    'The statistic is consistent with that of the IPPM metric',
    [5, 'rfc9439/4.2.4#2', 'rfc9439/4.3.4#2', 'rfc9439/4.4.4#2'],
    'The RFC does not say what is consistent. A plain difference warns under rfc9439/4.1.4/ippm-statistic.',
  ),
  should('rfc9439/4.1.4/ippm-statistic', 'The IPPM metric does not plainly name another statistic'),
  nonNegative('rfc9439/4.2.2/non-negative', 'A round-trip delay'),
  nonNegative('rfc9439/4.3.2/non-negative', 'A delay variation'),
  nonNegative('rfc9439/4.4.2/non-negative', 'A loss rate'),
  should('rfc9439/4.4.2/percent', 'A loss rate is at most 100', {
    reading:
      'It is in percent. The RFC states no bound, and lets the rates of links be added up, so this only warns. A variance has no bound.',
    unseen: notOffered('No answer held a loss rate that has a bound.'),
  }),
  must('rfc9439/4.5.2/whole-hops', 'A hop count is a whole number, zero or more', {
    keywords: [1],
    reading:
      '3.0 is whole. Only the bare metric, cur, min and max must be whole, since a mean or a percentile can lie between two counts. Ranks are not judged.',
  }),
  should('rfc9439/4.5.4/defines-hop', 'The "parameters" of an estimated hop count say what a hop is', {
    keywords: [1],
    reading: 'Any parameters will do. A type that does not state the source "estimation" is not judged.',
  }),

  nonNegative('rfc9439/5.1.2/non-negative', 'A throughput'),
  forClients('SHOULD', 'rfc9439/5.1.3/client-takes-estimate', 'A client takes a throughput for an estimate', [1]),
  should('rfc9439/5.1.4/only-estimated', 'A throughput has neither the source "nominal" nor "sla"', {
    keywords: [1, 2],
    reading:
      'Section 3.1 gives it as an example of a nominal value, and this section wins. Other metrics can have any source.',
  }),
  should('rfc9439/5.1.4/algorithm', 'The "parameters" of an estimated throughput name its congestion control', {
    keywords: [3, 4],
    reading:
      'We look for "congestion-control-algorithm" only, since the method has no fixed form. A type that does not state the source "estimation" is not judged.',
  }),
  nonNegative('rfc9439/5.2.2/non-negative', 'A residual bandwidth', []),
  nonNegative('rfc9439/5.3.2/non-negative', 'An available bandwidth', []),

  should('rfc9439/6.2/last-modified', 'An answer with a performance metric has a Last-Modified header', {
    keywords: [1],
    reading: 'That holds after a POST too, and not for the events of a stream. Any age is accepted.',
  }),
  forClients('SHOULD', 'rfc9439/6.2/client-dates-updates', 'A client dates an update by its arrival', [2]),
  must('rfc9439/6.3/routingcost-estimated', 'routingcost has no other source than "estimation"', {
    keywords: [1],
    reading: 'That holds in either mode. With a statistic it is another metric, and is not judged.',
  }),
  forClients('SHOULD', 'rfc9439/6.3/client-rejects', 'A client rejects routingcost from another source', [2]),
  untestable(
    'MUST',
    'rfc9439/7/tls',
    'The server supports https',
    [1],
    'It repeats rfc7285/8.3.5/tls, which is judged.',
  ),
  forAuthors('MUST', 'rfc9439/8.2/registration', 'A new cost source is well spelt and documented', [1, 2]),
];
