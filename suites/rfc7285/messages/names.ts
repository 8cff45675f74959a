import type { Path, Recorder, RequirementId, Site } from '../../../harness/index.ts';
import { ExtensionPoint, pointer, show } from '../../../harness/index.ts';

export const PROPERTIES = ['pid', 'cdni-capabilities', 'max-reservable-bandwidth', 'persistent-entity-id'];
export const METRICS = [
  ...['routingcost', 'ane-path', 'delay-ow', 'delay-rt', 'delay-variation', 'lossrate'],
  ...['hopcount', 'tput', 'bw-residual', 'bw-available'],
];

/** Gives a cost metric without a suffix that a later RFC defines and judges. */
export const metricSuffixes = new ExtensionPoint<(metric: string) => string>();

export function withoutSuffixes(metric: string, site: Site): string {
  return metricSuffixes.in(site).reduce((rest, strip) => strip(rest), metric);
}

export const PID_RULES: RequirementId[] = ['rfc7285/10.1/pid-name', 'rfc7285/10.1/no-dot'];
export const METRIC_RULES: RequirementId[] = [
  'rfc7285/10.6/metric-name',
  'rfc7285/10.6/metric-registered',
  'rfc7285/10.6/private-metric',
];

interface Spelling {
  most: number;
  stray: RegExp;
  allowed: string;
}

export const IDENTIFIER: Spelling = { most: 64, stray: /[^\w:@-]/u, allowed: 'letters, digits and - : @ _' };
export const TOKEN: Spelling = { most: 32, stray: /[^\w:-]/u, allowed: 'letters, digits and - : _' };
const TAG: Spelling = { most: 64, stray: /[^!-~]/u, allowed: 'U+0021 to U+007E' };

export function isIdentifier(name: string): boolean {
  return name.length <= IDENTIFIER.most && !IDENTIFIER.stray.test(name);
}

interface Name {
  /** Such as "the PID name". */
  what: string;
  text: string;
  path: Path;
}

export function judgeSpelling(
  recorder: Recorder,
  rule: RequirementId,
  name: Name,
  spelling: Spelling,
  judged = name.text,
): boolean {
  const stray = spelling.stray.exec(judged)?.[0];
  return recorder.that(rule, stray === undefined && judged.length <= spelling.most, () => ({
    message: `${name.what} ${show(name.text)} has ${stray ? `the character ${show(stray)}` : `${judged.length} characters`}`,
    expected: `at most ${spelling.most} characters: ${spelling.allowed}`,
    actual: show(name.text),
    path: pointer(name.path),
  }));
}

export function judgeRegistration(recorder: Recorder, rule: RequirementId, name: Name, registry: string[]): void {
  recorder.that(rule, registry.includes(name.text) || name.text.startsWith('priv:'), () => ({
    message: `${name.what} ${show(name.text)} is not in our snapshot of the registry, and is not private`,
    expected: `${registry.join(', ')}, or a name that starts with "priv:"`,
    actual: show(name.text),
    path: pointer(name.path),
  }));
}

function namedIfPrivate(recorder: Recorder, rule: RequirementId, { what, text, path }: Name): void {
  if (!text.startsWith('priv:')) return;
  const flaw = { message: `${what} is just "priv:"`, expected: 'a name after "priv:"', actual: show(text) };
  recorder.that(rule, text !== 'priv:', { ...flaw, path: pointer(path) });
}

export function judgePidName(recorder: Recorder, text: string, path: Path): void {
  judgeSpelling(
    recorder,
    'rfc7285/10.1/pid-name',
    { what: 'the PID name', text, path },
    IDENTIFIER,
    text.replaceAll('.', '_'),
  );
  recorder.that('rfc7285/10.1/no-dot', !text.includes('.'), () => ({
    message: `the PID name ${show(text)} has a dot`,
    expected: 'a name with no dot',
    actual: show(text),
    path: pointer(path),
  }));
}

export function judgeResourceId(recorder: Recorder, text: string, path: Path): void {
  judgeSpelling(recorder, 'rfc7285/10.2/resource-id', { what: 'the resource ID', text, path }, IDENTIFIER);
}

export function judgeTag(recorder: Recorder, text: string, path: Path): void {
  judgeSpelling(recorder, 'rfc7285/10.3/tag', { what: 'the tag', text, path }, TAG);
}

export function judgeMetric(recorder: Recorder, metric: string, path: Path, site: Site): void {
  const text = withoutSuffixes(metric, site);
  const name = { what: 'the cost metric', text, path };
  if (!judgeSpelling(recorder, 'rfc7285/10.6/metric-name', name, TOKEN)) return;
  judgeRegistration(recorder, 'rfc7285/10.6/metric-registered', name, METRICS);
  namedIfPrivate(recorder, 'rfc7285/10.6/private-metric', name);
}

/** `text` is the name alone, without the resource ID that can stand before it. */
export function judgePropertyName(recorder: Recorder, text: string, path: Path): void {
  const name = { what: 'the property name', text, path };
  if (!judgeSpelling(recorder, 'rfc7285/10.8.2/property-name', name, TOKEN)) return;
  judgeRegistration(recorder, 'rfc7285/10.8.2/property-registered', name, PROPERTIES);
  namedIfPrivate(recorder, 'rfc7285/10.8.2/private-property', name);
}
