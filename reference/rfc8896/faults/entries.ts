import { fault } from '../../core/fault.ts';
import { onDirectory, onEntry, ordinalMap } from '../../edits/index.ts';
import { onAnnounced } from '../edits/index.ts';

/** What the IRD says about calendars. */
export const entryFaults = [
  fault(
    'calendar-on-full-map',
    'rfc8896/3.3.2/not-on-full-maps',
    'Ordinal cost maps announce a calendar',
    onEntry(ordinalMap, ({ capabilities }) => {
      capabilities['calendar-attributes'] = [
        { 'cost-type-names': capabilities['cost-type-names'], 'time-interval-size': 60, 'number-of-intervals': 2 },
      ];
    }),
  ),

  fault(
    'interval-size-as-text',
    'rfc8896/4.1/attributes',
    'The IRD has an interval size such as "1 hour"',
    onAnnounced(([first]) => Object.assign(first, { 'time-interval-size': '1 hour' })),
  ),
  fault(
    'calendars-beside-capabilities',
    'rfc8896/4.1/in-capabilities',
    '"calendar-attributes" stands in the entry itself',
    onAnnounced((attributes, entry) => {
      entry['calendar-attributes'] = attributes;
      delete entry.capabilities['calendar-attributes'];
    }),
  ),
  fault(
    'two-calendars-for-a-name',
    'rfc8896/4.1/names-once',
    'The IRD has two calendars for one name',
    onAnnounced((attributes) => attributes.unshift({ ...attributes[0], 'number-of-intervals': 2 })),
  ),
  fault(
    'calendar-for-foreign-name',
    'rfc8896/4.1/own-names',
    'The IRD has a calendar for a name that the resource lacks',
    onAnnounced(([first]) => first['cost-type-names'].push('no-such-type')),
  ),
  fault(
    'other-count-in-ird',
    'rfc8896/5.1.2/same-as-ird',
    'The IRD announces more intervals than the answers have',
    onAnnounced(([first]) => first['number-of-intervals']++),
  ),
  fault(
    'calendars-without-streams',
    ['rfc8896/5.1.2/update-stream', 'rfc9569/6.2/stream-support'],
    'The IRDs list calendars, and no update stream',
    onDirectory((ird, _, all) => {
      for (const { id, kind } of all) if (kind === 'stream') delete ird.resources[id];
    }),
  ),
];
