import { type Fault, fault, type RuleId } from '../../core/fault.ts';
import type { Wrappers } from '../../core/seams.ts';
import { type Loose, onDirectory, onEntry, onMessage, onRefusal, rename, type Which } from '../../edits/index.ts';

/** The ways in which a member can have the wrong shape. */
const WAYS = {
  missing: { words: 'is missing', edit: (parent: Loose, name: string) => delete parent[name] },
  renamed: {
    words: 'is misspelt',
    edit: (parent: Loose, name: string) =>
      rename(parent, name, name.includes('-') ? name.replaceAll('-', '_') : name.toUpperCase()),
  },
  mistyped: {
    words: 'has the wrong JSON type',
    edit(parent: Loose, name: string) {
      parent[name] = Array.isArray(parent[name]) ? (parent[name][0] ?? {}) : [parent[name]];
    },
  },
  nested: {
    words: 'is nested twice',
    edit(parent: Loose, name: string) {
      parent[name] = { [name]: parent[name] };
    },
  },
};

type Way = keyof typeof WAYS;
/** The rule that each way breaks. A way that is left out gets no fault. */
type Rules = Partial<Record<Way, RuleId>>;

interface Place {
  name: string;
  words: string;
  on: (edit: (object: Loose) => unknown) => Wrappers;
}

const always = (rule: RuleId): Rules => ({ missing: rule, renamed: rule, mistyped: rule, nested: rule });
const absentOr = (absent: RuleId, wrong: RuleId): Rules => ({
  ...always(absent),
  mistyped: wrong,
  nested: wrong,
});

function misshaping({ name, words, on }: Place, members: Record<string, Rules>): Fault[] {
  return Object.entries(members).flatMap(([path, rules]) => {
    const [last = '', above] = path.split('/').reverse();
    return Object.entries(rules).map(([way, rule]) => {
      const twist = on((object) => {
        const parent = above ? object[above] : object;
        if (parent?.[last] !== undefined) WAYS[way as Way].edit(parent, last);
      });
      return fault(`${name}-${last}-${way}`, rule, `In ${words}, "${path}" ${WAYS[way as Way].words}`, twist);
    });
  });
}

const answers = (name: string, words: string, which: Which): Place => ({
  name,
  words,
  on: (edit) => onMessage(which, edit),
});
const entries = (name: string, words: string, which: Which): Place => ({
  name: `${name}-entry`,
  words: `the entries of ${words}`,
  on: (edit) => onEntry(which, edit),
});

const errors: Place = {
  name: 'error',
  words: 'errors',
  on: (edit) =>
    onRefusal(['query'], (refusal) => {
      if (!refusal.body) return refusal;
      const message = JSON.parse(`${refusal.body}`);
      edit(message);
      return { ...refusal, body: JSON.stringify(message) };
    }),
};

const linkedIrd: Place = {
  name: 'linked-ird',
  words: 'the linked IRD',
  on: (edit) => onDirectory((ird, isRoot) => isRoot || edit(ird)),
};

const ENTRY = 'rfc7285/9.2.2/entry';
const IRD = 'rfc7285/9.2/directory';
const META: Rules = { mistyped: 'rfc7285/8.4/meta' };
const MAP = always('rfc7285/11.2.1.6/format');
const COSTS = always('rfc7285/11.2.3.6/format');
const capabilities = (rule: RuleId): Rules => ({ ...always(rule), mistyped: ENTRY });

/** A member missing, renamed, mistyped or nested twice, in each kind of message and entry. */
export const shapeFaults: Fault[] = [
  ...misshaping(answers('map', 'network maps', 'network-map'), {
    'network-map': MAP,
    meta: META,
    'meta/vtag': absentOr('rfc7285/11.2.1.6/vtag', 'rfc7285/10.3/version-tag'),
  }),
  ...misshaping(answers('map-filter', 'filtered network maps', 'network-filter'), {
    'network-map': MAP,
    'meta/vtag': absentOr('rfc7285/11.3.1.6/vtag', 'rfc7285/10.3/version-tag'),
  }),
  ...misshaping(answers('costs', 'cost maps', 'cost-map'), {
    'cost-map': COSTS,
    'meta/cost-type': absentOr('rfc7285/11.2.3.6/cost-type', 'rfc7285/10.7/cost-type'),
    'meta/dependent-vtags': always('rfc7285/11.2.3.6/dependent-vtag'),
  }),
  ...misshaping(answers('cost-filter', 'filtered cost maps', 'cost-filter'), { 'cost-map': COSTS, meta: META }),
  ...misshaping(answers('lookup', 'endpoint properties', 'properties'), {
    'endpoint-properties': always('rfc7285/11.4.1.6/format'),
  }),
  ...misshaping(answers('endpoints', 'endpoint costs', 'endpoint-costs'), {
    'endpoint-cost-map': always('rfc7285/11.5.1.6/format'),
  }),
  ...misshaping(errors, { meta: META, 'meta/code': always('rfc7285/8.5.2/code') }),
  ...misshaping(linkedIrd, { resources: { renamed: IRD, mistyped: IRD, nested: IRD } }),
  ...misshaping(entries('map', 'network maps', 'network-map'), { 'media-type': always(ENTRY) }),
  ...misshaping(entries('costs', 'cost maps', 'cost-map'), {
    uri: always(ENTRY),
    capabilities: capabilities('rfc7285/11.2.3.4/one-cost-type'),
  }),
  ...misshaping(entries('map-filter', 'filtered network maps', 'network-filter'), {
    accepts: absentOr('rfc7285/9.2.2/accepts', ENTRY),
  }),
  ...misshaping(entries('cost-filter', 'filtered cost maps', 'cost-filter'), {
    uses: absentOr('rfc7285/11.3.2.5/uses', ENTRY),
    capabilities: capabilities('rfc7285/11.3.2.4/capabilities'),
  }),
  ...misshaping(entries('lookup', 'endpoint properties', 'properties'), {
    capabilities: capabilities('rfc7285/11.4.1.4/capabilities'),
  }),
  ...misshaping(entries('endpoints', 'endpoint costs', 'endpoint-costs'), {
    'media-type': { missing: ENTRY },
    capabilities: { missing: 'rfc7285/11.5.1.4/capabilities' },
  }),
];
