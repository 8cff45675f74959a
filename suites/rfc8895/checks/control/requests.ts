import { check, eachOf, expanded, ifRefused, NotExercised } from '../../../../harness/index.ts';
import { ignoringRefusal } from '../../../rfc7285/index.ts';
import { updateStream } from '../../resources/update-stream.ts';
import { openerOf } from '../../streams/opener.ts';
import { postsOf } from '../shared/bad-requests.ts';
import { expectData, hasData } from '../shared/first-data.ts';
import { compareReplacements, expectReplacements, judgeReplacements } from '../shared/replacements.ts';
import { FULL_REPLACEMENT, substreamFor } from '../shared/services.ts';
import {
  ADD,
  afterFirstAdd,
  barrier,
  controlCheck,
  controlled,
  expectStopped,
  expectUndisturbed,
  REMOVE,
  URI_SUFFICES,
} from './steps.ts';

export const controlChecks = [
  check(
    URI_SUFFICES,
    eachOf(updateStream),
    {
      sends: 'A valid control request on a new connection, with no cookies.',
      expects: 'That it is served.',
      streams: 0,
    },
    controlled,
  ),

  controlCheck(
    ADD,
    {
      opened: 1,
      needs: afterFirstAdd,
      sends: 'A control request that adds two substreams.',
      expects: 'A full replacement for each, equal to what the resource answers.',
    },
    async (stream, [a, b, c], context) => {
      const add = openerOf(context).quirksOf(stream.service).limits.control.most < 3 ? [b] : [b, c];
      await stream.control({ add });
      await expectData(
        stream,
        add.map(({ id }) => id),
        ADD,
        context,
      );
      const round = await compareReplacements(stream, [a.id, b.id], context, [ADD]);
      // A replacement that is wrong at the start of a stream too is one fault.
      if (round.behind.some(({ copy }) => copy.id === a.id)) context.expect.pass();
      else judgeReplacements(round, context);
    },
  ),

  check(
    ADD,
    {
      ...expanded(eachOf(updateStream), postsOf),
      none: 'No update stream carries a resource that takes input.',
    },
    {
      sends: 'For each kind of POST resource, a control request that adds it with an input.',
      expects: 'A full replacement equal to what the resource answers to that input.',
      streams: 1,
      needs: ([service], context) => afterFirstAdd(service, context),
    },
    async ([service, resource], context) => {
      const substream = await substreamFor(resource, context);
      const opening = `opening${context.random.word(4)}`;
      const added = `added${context.random.word(4)}`;
      const doubt = new NotExercised(`${resource.id} gets no right replacement when it opens a stream.`);
      const stream = await openerOf(context)
        .open(service, [{ ...substream, id: opening }])
        .catch(ifRefused(() => doubt));
      if ((await compareReplacements(stream, [opening], context, [FULL_REPLACEMENT])).current.length === 0) throw doubt;
      await stream.control({ add: [{ ...substream, id: added }] });
      await expectReplacements(stream, [added], context);
    },
  ),

  controlCheck(
    REMOVE,
    {
      opened: 3,
      least: 2,
      sends: 'Control requests that remove two of three substreams, one by one.',
      expects: '"stopped" for just those two, on a stream that stays open.',
    },
    async (stream, [a, b, c], context) => {
      await stream.control({ remove: [a.id] });
      await expectStopped(stream, context, 'the removal of another substream');
      await barrier(stream, stream.copies.has(c.id) ? c : b, 'the removal of another substream', context);
      context.expect.pass();
    },
  ),

  controlCheck(
    'rfc8895/7.6/remove-twice',
    {
      opened: 3,
      least: 2,
      sends: 'The same "remove" twice.',
      expects: 'Success both times, on a stream that stays open.',
    },
    async (stream, [a, b, c], context) => {
      await stream.control({ remove: [a.id] }).catch(ignoringRefusal);
      await expectStopped(stream, context);
      stream.assertSound();
      if (!stream.copy(a.id).removed) return context.expect.untested('The server refuses the first removal.');
      await stream.control({ remove: [a.id] });
      await barrier(stream, stream.copies.has(c.id) ? c : b, 'a second removal of one substream', context);
      context.expect.pass();
    },
  ),

  controlCheck(
    'rfc8895/7.6/add-before-remove',
    {
      opened: 1,
      needs: afterFirstAdd,
      sends: 'One request that adds a substream and removes the only other one.',
      expects: 'Data for the new one and "stopped" for the old one.',
    },
    async (stream, [a, b], context) => {
      const after = 'a swap of its only substream';
      await stream.control({ add: [b], remove: [a.id] });
      await stream.untilDue([ADD], () => hasData(stream, b.id), { tolerant: true });
      expectUndisturbed(stream, after, context);
      if (!hasData(stream, b.id)) return context.expect.untested('No data came for the added substream.');
      await expectStopped(stream, context, after);
      context.expect.pass();
    },
  ),
];
