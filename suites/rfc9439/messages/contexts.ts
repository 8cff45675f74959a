import type { Directory, Path, Resource } from '../../../harness/index.ts';
import { isObject, member, sortedByKey } from '../../../harness/index.ts';
import { type CostType, costTypeNamesOf, costTypesIn } from '../../rfc7285/index.ts';
import { type Metric, splitMetric } from './metrics.ts';

/** A snapshot of the registry. */
export const SOURCES = ['nominal', 'sla', 'estimation'];

/** A cost type as an IRD defines it. */
export interface DefinedType extends CostType, Metric {
  name: string;
  path: Path;
  /** These three are as they were written. */
  context: unknown;
  source: unknown;
  parameters: unknown;
}

function contextIn({ json }: Directory, name: string): unknown {
  return member(json, 'meta', 'cost-types', name, 'cost-context');
}

export function typesDefinedIn(directory: Directory): DefinedType[] {
  return [...costTypesIn(directory)].flatMap(([name, type]) => {
    if (!type) return [];
    const context = contextIn(directory, name);
    const details = { context, source: member(context, 'cost-source'), parameters: member(context, 'parameters') };
    return [{ ...type, ...splitMetric(type.metric), ...details, name, path: ['meta', 'cost-types', name] }];
  });
}

export function typesOfferedBy(resource: Resource): DefinedType[] {
  const names = costTypeNamesOf(resource);
  return typesDefinedIn(resource.directory).filter(({ name }) => names.includes(name));
}

/** The same for equal values, whatever the order of their members. */
export function canonicalJson(value: unknown): string {
  return String(
    JSON.stringify(value, (_, inner) =>
      isObject(inner) ? Object.fromEntries(sortedByKey(Object.entries(inner))) : inner,
    ),
  );
}

/** Empty for a bare estimate, which is also what no context means. */
export function contextKey(directory: Directory, name: string): string {
  const context = contextIn(directory, name);
  const source = member(context, 'cost-source') ?? 'estimation';
  const parameters = member(context, 'parameters');
  return source === 'estimation' && parameters === undefined ? '' : canonicalJson([source, parameters]);
}

export function isNoEstimate(key: string): boolean {
  return key !== '' && JSON.parse(key)[0] !== 'estimation';
}

/** Every string in a value, however deep. */
export function stringsWithin(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsWithin) : [];
}
