import type { Comparison, Content, JsonObject, Kind, Reading, RequirementId } from '../../../harness/index.ts';
import { jsonDifference, member } from '../../../harness/index.ts';
import { parseBody } from '../messages/body.ts';
import { Meta, messageIn } from '../messages/meta.ts';

/** The meaning of a message whose data is compared as plain JSON. */
export interface JsonContent extends Content {
  data: unknown;
}

interface Essentials<C extends Content> extends Pick<Kind<C>, 'name' | 'mediaType' | 'dataMember' | 'rules'> {
  /** Judges a message that is a JSON object, and gives its meaning. If that has no `tags`, "meta" is read for it. */
  read(message: JsonObject, reading: Reading, scanned?: unknown): Omit<C, 'tags'> & Partial<Pick<C, 'tags'>>;
}

/** What an RFC says about a kind. The rest has the defaults of `kind`. */
export type KindDeclaration<C extends Content> = Essentials<C> &
  Partial<Omit<Kind<C>, 'read'>> &
  ({ accepts?: undefined } | Pick<Kind<C>, 'requests'>);

function readTags(message: JsonObject, { recorder }: Reading, dependencyRule?: RequirementId): Content['tags'] {
  const meta = new Meta(message, recorder, true);
  if (dependencyRule) return meta.dependentVtags(dependencyRule);
  return member(message, 'meta', 'dependent-vtags') === undefined
    ? []
    : meta.dependentVtags('rfc7285/10.3/version-tag');
}

function jsonComparison(dataMember: string): Comparison<JsonContent> {
  return {
    differs: (expected, actual) => jsonDifference(expected.data, actual.data, [dataMember]),
    valueAt: ({ data }, path) => String(JSON.stringify(member(data, ...path.slice(1)))),
    canonical: ({ data }) => [data ?? null],
    isEmpty: ({ data }) => Object.keys(data ?? {}).length === 0,
    doubt(content, _keys, cause) {
      content.damage ??= cause;
    },
  };
}

/** Declares a kind of resource. Unless it says how to compare its answers, `read` must give their `data`. */
export function kind<C extends Content = JsonContent>(declaration: KindDeclaration<C>): Kind<C> {
  const { name, dataMember, dependencyRule, read } = declaration;
  return {
    title: name.replaceAll('-', ' '),
    tagMember: 'dependent-vtags',
    entry: {},
    dependsOn: ({ uses }) => uses,
    parse: (body, { recorder, syntaxRules }) => parseBody(body, recorder, syntaxRules),
    ...(jsonComparison(dataMember) as Comparison<Content>),
    members: [],
    choices: () => [{}],
    requests: () => [],
    generator: (_resource, _sources, sample) => (fc) => fc.constant(sample),
    requestsAbout: (_resource, sample) => [sample],
    troubleWithInput: () => 'is not used: we make the requests for that kind of resource ourselves',
    ...declaration,
    read(json, reading, scanned) {
      const message = messageIn(json, reading.recorder);
      const content = read(message, reading, scanned);
      return { ...content, tags: content.tags ?? readTags(message, reading, dependencyRule) } as C;
    },
  };
}
