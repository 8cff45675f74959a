import { type Flag, flagName, flags } from '../library/settings/settings.ts';

function schemaOf({ type, help, min, above, fallback }: Flag): object {
  const common = {
    description: `${help.charAt(0).toUpperCase()}${help.slice(1).replace(' (repeatable)', '')}.`,
    default: fallback,
  };
  if (type === 'list') return { ...common, type: ['array', 'string'], items: { type: 'string' } };
  if (type === 'level') return { ...common, enum: ['must', 'should'] };
  if (type === 'number' || type === 'integer')
    return {
      ...common,
      type: [type, 'string'],
      pattern: '\\$\\{\\w+\\}',
      minimum: (min ?? -1) < 0 ? undefined : min,
      exclusiveMinimum: above,
    };
  return { ...common, type: type === 'switch' ? 'boolean' : 'string' };
}

export function configSchema(): object {
  const settings = {
    url: { description: 'The URL of the IRD.', type: 'string' },
    ...Object.fromEntries(flags.map(([name, flag]) => [flagName(name), schemaOf(flag)])),
    inputs: {
      description: 'A valid request by resource ID, for resources that cannot be queried unaided.',
      type: 'object',
      additionalProperties: { type: 'object' },
    },
  };
  const names = Object.keys(settings).filter((name) => name !== 'out');
  const inherited = Object.fromEntries(names.map((name) => [name, { $ref: `#/properties/${name}` }]));
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'alto-conformance config',
    description:
      'Each key is a command-line option. Paths are relative to this file. A number can be a string with a variable.',
    type: 'object',
    additionalProperties: false,
    properties: {
      $schema: { type: 'string' },
      ...settings,
      targets: {
        description: 'Servers by name. Each takes the keys above, and overrides them.',
        type: 'object',
        minProperties: 1,
        additionalProperties: { type: 'object', required: ['url'], additionalProperties: false, properties: inherited },
      },
    },
  };
}
