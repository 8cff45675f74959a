import type { Resource } from '../../../harness/index.ts';
import {
  Blocked,
  check,
  eachEntry,
  eachOf,
  isObject,
  member,
  misshapen,
  narrowed,
  pointer,
  show,
} from '../../../harness/index.ts';
import { FROM_THE_IRD, usesFlaw } from '../../rfc7285/index.ts';
import { JSON_PATCH, MERGE_PATCH, TIPS_MEDIA } from '../messages/media-types.ts';
import { ENTRY, PATCH_TYPES, servedBy, tips, USES } from '../resources/tips.ts';

const CAPABILITIES = 'rfc9569/5.2/capabilities';
const SPELLINGS = [MERGE_PATCH, JSON_PATCH, `${MERGE_PATCH},${JSON_PATCH}`];

const eachTipsEntry = narrowed(eachEntry, eachOf(tips).none, ({ kind, misfit }) => kind === tips || misfit === ENTRY);

const tableAt = ({ path }: Resource): (string | number)[] => [...path, 'capabilities', PATCH_TYPES];

function tableOf(service: Resource): [id: string, types: unknown][] {
  const table = service.capability(PATCH_TYPES);
  if (!isObject(table)) throw new Blocked(CAPABILITIES, service.id);
  return Object.entries(table);
}

function assertUses(service: Resource): void {
  if (member(service.entry, 'uses') === undefined) throw new Blocked(USES, service.id);
}

export const entryChecks = [
  check(
    ENTRY,
    eachTipsEntry,
    {
      sends: FROM_THE_IRD,
      expects: `The media type ${TIPS_MEDIA.tips}, and the input ${TIPS_MEDIA.params}.`,
      also: ['rfc9569/5/accepts'],
    },
    (service, { expect }) => {
      const { mediaType, accepts } = service.listed;
      if (mediaType === undefined) throw new Blocked('rfc7285/9.2.2/entry', service.id);
      const lacksOnlyAccepts = accepts === undefined && mediaType.toLowerCase().startsWith(TIPS_MEDIA.tips);
      expect.of(service).that(service.misfit !== ENTRY || lacksOnlyAccepts, {
        message: `an entry of the type ${show(mediaType)} accepts ${show(accepts)}`,
        expected: `${TIPS_MEDIA.tips}, accepting ${TIPS_MEDIA.params}`,
        path: pointer(service.path),
      });
      const flaw = misshapen([...service.path, 'accepts'], accepts, show(TIPS_MEDIA.params), service.entry);
      expect.of(service, 'rfc9569/5/accepts').that(accepts !== undefined, flaw);
    },
  ),

  check(
    CAPABILITIES,
    eachOf(tips),
    { sends: FROM_THE_IRD, expects: `An object of strings in "${PATCH_TYPES}".` },
    (service, { expect }) => {
      const capabilities = member(service.entry, 'capabilities');
      if (capabilities !== undefined && !isObject(capabilities)) throw new Blocked('rfc7285/9.2.2/entry', service.id);
      const table = member(capabilities, PATCH_TYPES);
      if (!isObject(table))
        return expect.of(service).fail(misshapen(tableAt(service), table, 'an object', capabilities));
      const mistyped = Object.entries(table).filter(([, types]) => typeof types !== 'string');
      expect.of(service).none(mistyped, ([id, types]) => misshapen([...tableAt(service), id], types, 'a string'));
    },
  ),

  check(
    'rfc9569/5.2/patch-types',
    eachOf(tips),
    { sends: FROM_THE_IRD, expects: `For each resource, one of ${SPELLINGS.join('; ')}.` },
    (service, { expect }) => {
      for (const [id, types] of tableOf(service)) {
        if (typeof types !== 'string') continue;
        expect.of(service).that(SPELLINGS.includes(types.toLowerCase()), {
          message: `the patch types of ${show(id)} are ${show(types)}, which only a later extension could allow`,
          expected: SPELLINGS.map((each) => show(each)).join(' or '),
          actual: show(types),
          path: pointer([...tableAt(service), id]),
        });
      }
    },
  ),

  check(USES, eachOf(tips), { sends: FROM_THE_IRD, expects: 'A "uses" array.' }, (service, { expect }) => {
    const flaw = usesFlaw(service, 'a TIPS resource has no "uses"', 'the IDs of its resources');
    expect.of(service).that(member(service.entry, 'uses') !== undefined, flaw);
  }),

  check(
    'rfc9569/5.2/types-for-uses',
    eachOf(tips),
    { sends: FROM_THE_IRD, expects: 'In "uses", each resource that has a patch type.' },
    (service, { expect }) => {
      assertUses(service);

      const unlisted = tableOf(service)
        .map(([id]) => id)
        .filter((id) => !service.listed.uses.includes(id));
      expect
        .of(service)
        .none(unlisted, (id) =>
          usesFlaw(service, `${show(id)} has a patch type, and is not in "uses"`, `${show(id)} in "uses"`),
        );
    },
  ),

  check(
    'rfc9569/5.3/uses-closed',
    eachOf(tips),
    { sends: FROM_THE_IRD, expects: 'In "uses", everything that the resources in "uses" use.' },
    (service, { expect, site }) => {
      assertUses(service);
      const isLacking = (id: string): boolean => site.find(id) !== undefined && !service.uses.includes(id);
      const lacking = servedBy(service).flatMap(({ id, uses }) => uses.filter(isLacking).map((used) => ({ id, used })));
      expect
        .of(service)
        .none(lacking, ({ id, used }) =>
          usesFlaw(service, `it serves ${show(id)}, and not ${show(used)}, which that uses`, `${show(used)} in "uses"`),
        );
    },
  ),

  check(
    'rfc9569/6.2/stream-support',
    eachOf(tips),
    { sends: FROM_THE_IRD, expects: 'An update stream with the TIPS resource in "uses".' },
    (service, { expect, site }) => {
      const streams = site.resources.filter(({ kind }) => kind.streamRule);
      if (streams.some(({ uses }) => uses.includes(service.id))) return expect.of(service).pass();
      site.assertWhole();
      if (streams.some(({ entry }) => !Array.isArray(member(entry, 'uses'))))
        throw new Blocked('rfc8895/6.4/uses', service.id);
      expect.of(service).fail({
        message: 'no update stream carries this TIPS resource',
        expected: `an update stream with ${show(service.id)} in "uses"`,
        path: pointer(service.path),
      });
    },
  ),
];
