import type { Comparison, Content, JsonObject, Kind, Reading } from '../../../harness/index.ts';
import { jsonDifference, member } from '../../../harness/index.ts';
import { parseBody } from '../messages/body.ts';
import { messageIn } from '../messages/meta.ts';

/** The meaning of a message whose data is compared as plain JSON. */
export interface JsonContent extends Content {
  data: unknown;
}

/** What an RFC says about a kind. The rest has the defaults of `kind`. */
export interface KindDeclaration<C extends Content> extends Partial<Omit<Kind<C>, 'read'>> {
  name: string;
  mediaType: string;
  /** Judges a message that is a JSON object, and gives its meaning. */
  read(message: JsonObject, reading: Reading, scanned?: unknown): C;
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
  const { name, dataMember = name, read } = declaration;
  return {
    title: name.replaceAll('-', ' '),
    dataMember,
    rules: [],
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
    read: (json, reading, scanned) => read(messageIn(json, reading.recorder), reading, scanned),
  };
}
