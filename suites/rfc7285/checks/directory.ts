import type { Flaw, Resource } from '../../../harness/index.ts';
import {
  asObject,
  Blocked,
  check,
  eachDirectory,
  eachEntry,
  isObject,
  member,
  misshapen,
  narrowed,
  parseMediaType,
  pointer,
  resolveUri,
  show,
  theServer,
  withArticle,
} from '../../../harness/index.ts';
import { ANSWER_RULES } from '../messages/body.ts';
import { judgeDescription } from '../messages/meta.ts';
import { judgeMetric, judgeResourceId, METRIC_RULES } from '../messages/names.ts';
import { conforms } from '../messages/shapes.ts';
import { costTypesIn } from '../resources/capabilities.ts';
import { networkMap } from '../resources/network-map.ts';
import { FROM_THE_IRD } from './shared/subjects.ts';

const DEFAULT_MAP = 'rfc7285/9.2.2/default-map';

function isSameResource(a: Resource, b: Resource): boolean {
  const place = ({ location }: Resource): string => String(location).replace('//localhost', '//127.0.0.1');
  return place(a) === place(b) && a.mediaType === b.mediaType && a.accepts === b.accepts;
}

function misfitFlaw({ entry, listed, kind, mediaType, accepts, unconfirmed, path, site }: Resource): Flaw {
  const found = unconfirmed || kind.unknown ? '' : `, and the resource is ${withArticle(kind.title)}`;
  const message = `an entry of the type ${show(listed.mediaType)} accepts ${show(member(entry, 'accepts'))}${found}`;
  if (
    listed.mediaType &&
    !site.knownKinds.some((each) => each.mediaType === parseMediaType(listed.mediaType ?? '').type)
  ) {
    const expected = kind.unknown ? 'the media type of its answers' : mediaType;
    return { message, expected, actual: show(listed.mediaType), path: pointer([...path, 'media-type']) };
  }
  const fitting = site.knownKinds.filter((each) => each.mediaType === mediaType && (each.accepts || !accepts));
  const expected = fitting.map((each) => each.accepts ?? 'no "accepts"').join(' or ');
  return { message, expected, actual: show(member(entry, 'accepts')), path: pointer([...path, 'accepts']) };
}

export const directoryChecks = [
  check(
    'rfc7285/9.2/directory',
    eachDirectory,
    {
      sends: 'A GET to the root IRD, and to each IRD that it leads to.',
      expects: 'An IRD with the objects "meta" and "resources".',
      also: [...ANSWER_RULES, 'rfc7285/9.2.2/serves-get'],
    },
    (directory, { expect, site }) => {
      const meta = member(directory.json, 'meta');
      const resources = member(directory.json, 'resources');
      const cited = expect.of(directory);
      const nested = {
        message: '"resources" is nested twice',
        expected: 'entries by ID',
        path: '/resources/resources',
      };
      if (isObject(resources)) cited.that(directory.entries === resources, nested);
      else cited.fail(misshapen(['resources'], resources, 'an object', directory.json));
      // A root with no "meta" is reported once, for the default map that it then lacks.
      if (meta === undefined && directory === site.root)
        return cited.recorder.contradict('rfc7285/8.4/meta', DEFAULT_MAP);
      cited.rule('rfc7285/8.4/meta').that(isObject(meta), misshapen(['meta'], meta, 'an object', directory.json));
    },
  ),

  check(
    'rfc7285/9.1.1/unique-ids',
    theServer,
    { sends: FROM_THE_IRD, expects: 'No ID twice in one IRD, and none for two different resources.' },
    (site, { expect }) => {
      for (const directory of site.directories) {
        for (const id of directory.repeatedIds) {
          const message = `the ID stands twice in ${directory.name}`;
          expect
            .about(id)
            .of(directory)
            .fail({ message, expected: 'each ID once', path: pointer(['resources', id]) });
        }
      }
      for (const entry of site.entries) {
        const first = site.find(entry.id) as Resource;
        expect
          .about(entry.id)
          .of(entry)
          .that(isSameResource(first, entry), () => ({
            message: `${first.directory.name} and ${entry.directory.name} give this ID to different resources`,
            expected: show(first.entry, 300),
            actual: show(entry.entry, 300),
            path: pointer(entry.path),
          }));
      }
    },
  ),

  check(
    DEFAULT_MAP,
    theServer,
    { sends: FROM_THE_IRD, expects: 'The ID of a full network map in meta.default-alto-network-map of the root.' },
    (site, { expect }) => {
      const path = ['meta', 'default-alto-network-map'];
      const given = member(site.root.json, 'meta');
      const meta = asObject(given);
      const id = member(meta, 'default-alto-network-map');
      if (given !== undefined && !meta) throw new Blocked('rfc7285/8.4/meta', site.root.name);
      const expected = 'the ID of a network map';
      if (typeof id !== 'string') return expect.of(site.root).fail(misshapen(path, id, expected, meta));
      const named = site.find(id);
      if (!named) site.assertWhole();
      if (named?.unidentified) throw named.unidentified;
      expect.of(site.root).that(named?.kind === networkMap, {
        message: `the default network map ${show(id)} ${named ? 'is not a full network map' : 'is not in any IRD'}`,
        expected,
        actual: show(id),
        path: pointer(path),
      });
    },
  ),

  check(
    'rfc7285/9.2.2/entry',
    eachEntry,
    {
      sends: FROM_THE_IRD,
      expects: 'A well-spelt ID, a valid URI, members of the right types, and an input that fits the media type.',
      also: ['rfc7285/10.2/resource-id', 'rfc7285/9.2.2/uri', 'rfc7285/9.2.2/accepts'],
    },
    (resource, { expect }) => {
      const { recorder } = expect.of(resource);
      const { entry, path, id, directory } = resource;
      const uri = member(entry, 'uri');
      const accepts = member(entry, 'accepts');
      judgeResourceId(recorder, id, path);
      conforms(recorder, expect.id, 'entry', entry, path);
      // The text speaks of an empty list where the struct has a string, so that one array is lawful.
      if (accepts !== undefined && typeof accepts !== 'string' && show(accepts) !== '[]') {
        recorder.fail(expect.id, misshapen([...path, 'accepts'], accepts, 'a string'));
      }
      if (typeof uri === 'string') {
        const flaw = { message: `${show(uri)} is not a URI reference`, expected: 'a URI as in RFC 3986' };
        recorder.that('rfc7285/9.2.2/uri', resolveUri(uri, directory.url) !== undefined, {
          ...flaw,
          path: pointer([...path, 'uri']),
        });
      }
      if (!resource.kind.unknown && !resource.misfit) recorder.pass('rfc7285/9.2.2/accepts');
      if (resource.misfit !== 'rfc7285/9.2.2/accepts') return;
      recorder.fail(resource.misfit, misfitFlaw(resource));
    },
  ),
  check(
    'rfc7285/9.2.2/uses-exist',
    narrowed(eachEntry, 'No entry has "uses".', ({ listed }) => listed.uses.length > 0),
    { sends: FROM_THE_IRD, expects: 'Each ID in "uses" in one of the IRDs.' },
    (resource, { expect, site }) => {
      const { uses } = resource.listed;
      const dangling = uses.filter((id) => !site.find(id));
      if (dangling.length > 0) site.assertWhole();
      expect.of(resource).none(dangling, (id) => ({
        message: `"uses" names ${show(id)}, which no IRD lists`,
        expected: 'the ID of a resource',
        actual: show(id),
        path: pointer([...resource.path, 'uses', uses.indexOf(id)]),
      }));
    },
  ),

  check(
    'rfc7285/10.7/cost-type',
    eachDirectory,
    {
      sends: FROM_THE_IRD,
      expects: 'A well-spelt, registered metric, and a mode, in each cost type that an IRD defines.',
      also: [...METRIC_RULES, 'rfc7285/10.7/description'],
    },
    (directory, { expect, site }) => {
      const { recorder } = expect.of(directory);
      const given = member(asObject(member(directory.json, 'meta')), 'cost-types');
      if (given === undefined) return;
      if (!isObject(given)) recorder.fail(expect.id, misshapen(['meta', 'cost-types'], given, 'an object'));
      const types = asObject(given) ?? {};
      for (const [name, json] of Object.entries(types))
        conforms(recorder, expect.id, 'costType', json, ['meta', 'cost-types', name]);
      for (const [name, type] of costTypesIn(directory)) {
        const path = ['meta', 'cost-types', name];
        const json = member(types, name);
        if (!type) continue;
        judgeMetric(recorder, type.metric, [...path, 'cost-metric'], site);

        judgeDescription(recorder, json, path);
      }
    },
  ),
];
