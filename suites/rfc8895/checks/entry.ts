import { Blocked, check, eachEntry, eachOf, member, narrowed, pointer, show } from '../../../harness/index.ts';
import { announces, FROM_THE_IRD, usesFlaw } from '../../rfc7285/index.ts';
import { STREAM_MEDIA } from '../resources/media-types.ts';
import { updateStream } from '../resources/update-stream.ts';
import { carriedBy } from './shared/services.ts';

export const entryChecks = [
  check(
    'rfc8895/6/entry',
    narrowed(
      eachEntry,
      eachOf(updateStream).none,
      ({ kind, misfit }) => kind === updateStream || misfit === 'rfc8895/6/entry',
    ),
    {
      sends: FROM_THE_IRD,
      expects: `The media type ${STREAM_MEDIA.stream} together with the input ${STREAM_MEDIA.params}.`,
    },
    (resource, { expect }) => {
      // An entry with no media type has its finding, and is a stream only by our guess.
      if (resource.listed.mediaType === undefined) throw new Blocked('rfc7285/9.2.2/entry', resource.id);
      expect.of(resource).that(resource.misfit !== 'rfc8895/6/entry', {
        message: `an entry of the type ${show(resource.mediaType)} accepts ${show(member(resource.entry, 'accepts'))}`,
        expected: `${STREAM_MEDIA.stream}, accepting ${STREAM_MEDIA.params}`,
        path: pointer(resource.path),
      });
    },
  ),

  announces(
    'rfc8895/6.3/capabilities',
    eachOf(updateStream),
    'streamCapabilities',
    'A string for each resource in "incremental-change-media-types", and a boolean in "support-stream-control".',
  ),

  check(
    'rfc8895/6.4/uses',
    eachOf(updateStream),
    { sends: FROM_THE_IRD, expects: 'A "uses" array, which holds each resource that has a patch type.' },
    (service, { expect }) => {
      const patched = Object.keys(service.capability('incremental-change-media-types') ?? {});
      if (member(service.entry, 'uses') === undefined) {
        return expect.of(service).fail(usesFlaw(service, 'an update stream has no "uses"', 'the IDs of its resources'));
      }
      const unlisted =
        typeof service.capability('incremental-change-media-types') === 'object'
          ? patched.filter((id) => !service.listed.uses.includes(id))
          : [];
      expect
        .of(service)
        .none(unlisted, (id) =>
          usesFlaw(service, `${show(id)} has a patch type, and is not in "uses"`, `${show(id)} in "uses"`),
        );
    },
  ),

  check(
    'rfc8895/6.4/uses-closed',
    eachOf(updateStream),
    { sends: FROM_THE_IRD, expects: 'In "uses", everything that the resources in "uses" use.' },
    (service, { expect, site }) => {
      if (member(service.entry, 'uses') === undefined) throw new Blocked('rfc8895/6.4/uses', service.id);
      const dependents = carriedBy(service).filter(({ kind }) => !kind.carrier);
      const lacking = dependents.flatMap(({ id, uses }) =>
        uses.filter((used) => site.find(used) && !service.listed.uses.includes(used)).map((used) => ({ id, used })),
      );
      expect
        .of(service)
        .none(lacking, ({ id, used }) =>
          usesFlaw(
            service,
            `it carries ${show(id)}, and not ${show(used)}, which that uses`,
            `${show(used)} in "uses"`,
          ),
        );
    },
  ),
];
