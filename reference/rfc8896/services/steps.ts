import type { Core } from '../../core/core.ts';
import { Fields } from '../../core/fields.ts';
import type { Query } from '../../core/queries.ts';
import type { CostType, Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { type Dict, own } from '../../data/json.ts';
import { AltoError, invalidValue } from '../../data/protocol.ts';
import { withCapabilities } from '../../rfc7285/index.ts';
import { attributesOf, CALENDARS, type Calendar, type Place, withCalendars } from './calendars.ts';

interface CalendarSeams {
  calendarOf(resource: Resource, type: CostType): Calendar | undefined;
}

declare module '../../core/seams.ts' {
  interface Seams extends CalendarSeams {}
}

declare module '../../core/queries.ts' {
  interface Query {
    /** One for each type that is returned. Set if the request has "calendared". */
    places?: Place[];
  }
}

declare module '../../core/resources.ts' {
  interface Resource {
    calendared?: boolean;
  }
}

const HOUR_MS = 3_600_000;

/** Calendars come only beside an update stream, by which a client learns that one has changed. */
function calendarOf({ resources }: Core, resource: Resource, type: CostType): Calendar | undefined {
  if (!resource.calendared || type['cost-mode'] !== 'numerical' || !resources.some(({ kind }) => kind === 'stream'))
    return undefined;
  return own(CALENDARS, type['cost-metric']);
}

function capabilitiesOf({ seams }: Core, resource: Resource): Dict | undefined {
  const attributes = resource.costTypes.flatMap((type) => {
    const calendar = seams.calendarOf(resource, type);
    return calendar ? [attributesOf(resource, type, calendar)] : [];
  });
  return attributes.length > 0 ? { 'calendar-attributes': attributes } : undefined;
}

function readPlaces({ seams }: Core, request: Fields, resource: Resource, { multiCost, costType }: Query): Place[] {
  const types = multiCost?.returned ?? [costType as CostType];
  const flags = request.elements('calendared');
  for (const flag of flags) if (typeof flag !== 'boolean') throw invalidValue('calendared', flag);
  if (flags.length !== types.length) throw new AltoError('E_INVALID_FIELD_VALUE', { field: 'calendared' });
  return types.map((type, at) => ({ type, calendar: flags[at] ? seams.calendarOf(resource, type) : undefined }));
}

export const hasCalendar = ({ places = [] }: Query): boolean => places.some(({ calendar }) => calendar);

/** Every calendar starts at the last full hour, so all of them are published anew each hour. */
export function addCalendars(core: Core): Wrappers {
  const seams: CalendarSeams = { calendarOf: (resource, type) => calendarOf(core, resource, type) };
  Object.assign(core.seams, seams);
  let startMs: number | undefined;
  const keepUp = (): void => {
    const now = core.seams.now();
    const hour = now - (now % HOUR_MS);
    if (hour === startMs) return;
    const isFirst = startMs === undefined;
    startMs = hour;
    // A stream gets its update even if no request comes.
    core.later(hour + HOUR_MS - now + 1000, keepUp);
    // Answers are cached by snapshot.
    if (!isFirst) core.seams.publish({ ...core.snapshot });
  };
  return {
    offer(next, snapshot) {
      const [defaultId] = snapshot.maps.keys();
      return next(snapshot).map((each) => ({ ...each, calendared: each.constraints && each.mapId === defaultId }));
    },
    directory: (next, ird, all, origin) =>
      withCapabilities(next(ird, all, origin), all, (each) => capabilitiesOf(core, each)),
    serve(next, request) {
      keepUp();
      return next(request);
    },
    read(next, resource, input, client) {
      const query = next(resource, input, client);
      const request = new Fields(input);
      if (!request.has('calendared') || !capabilitiesOf(core, resource)) return query;
      const asked = { ...query, places: readPlaces(core, request, resource, query) };
      if (!hasCalendar(asked)) return asked;
      // Constraints do not go with calendars.
      return { ...asked, constraints: [], multiCost: query.multiCost && { ...query.multiCost, groups: [] } };
    },
    compose(next, resource, query, snapshot) {
      const message = next(resource, query, snapshot);
      if (!hasCalendar(query)) return message;
      return withCalendars(message, resource, query.places ?? [], query.multiCost?.asArrays ?? false, startMs ?? 0);
    },
  };
}
