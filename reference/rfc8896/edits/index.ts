// Building blocks for the faults and variants of calendars.
import type { Query } from '../../core/queries.ts';
import type { Resource } from '../../core/resources.ts';
import type { Wrappers } from '../../core/seams.ts';
import { changeCosts, type Loose, onEntry, onMessage } from '../../edits/index.ts';
import type { Calendar } from '../services/calendars.ts';
import { hasCalendar } from '../services/steps.ts';

export const RESPONSE_MEMBER = 'calendar-response-attributes';
export const COST_QUERIES = ['cost-filter', 'endpoint-costs'];

export function onAnnounced(edit: (attributes: Loose[], entry: Loose, resource: Resource) => unknown): Wrappers {
  return onEntry(COST_QUERIES, (entry, resource) => {
    const attributes = entry.capabilities?.['calendar-attributes'];
    if (attributes) edit(attributes, entry, resource);
  });
}

/** Edits the messages that hold a calendar. */
export function onCalendars(edit: (message: Loose, query: Query) => unknown): Wrappers {
  return onMessage(COST_QUERIES, (message, query) => hasCalendar(query) && edit(message, query));
}

export function onAttributes(edit: (attributes: Loose) => unknown): Wrappers {
  return onCalendars(({ meta }) => meta[RESPONSE_MEMBER].forEach(edit));
}

export function onStart(change: (start: Date) => Date | string): Wrappers {
  return onAttributes((attributes) => {
    const changed = change(new Date(attributes['calendar-start-time']));
    attributes['calendar-start-time'] = typeof changed === 'string' ? changed : changed.toUTCString();
  });
}

export function changeCalendars(
  message: Loose,
  { places = [], multiCost }: Query,
  change: (values: Loose[]) => unknown,
): void {
  const changed = (value: Loose, at: number): unknown =>
    places[at]?.calendar && value !== null ? change(value) : value;
  changeCosts(message, (value) => (multiCost?.asArrays ? value.map(changed) : changed(value, 0)));
}

export function onValues(change: (values: Loose[]) => unknown): Wrappers {
  return onCalendars((message, query) => changeCalendars(message, query, change));
}

export function rescheduling(changes: Partial<Calendar>): Wrappers {
  return {
    calendarOf(next, resource, type) {
      const calendar = next(resource, type);
      return calendar && { ...calendar, ...changes };
    },
  };
}

/** Applies the tests of a request although it asks for calendars. */
export function filteringCalendars(kind: string): Wrappers {
  return {
    read(next, resource, input: Loose, client) {
      const query = next(resource, input, client);
      if (resource.kind !== kind || !hasCalendar(query) || !input.constraints) return query;
      const { calendared: _, ...plain } = input;
      return { ...next(resource, plain, client), places: query.places };
    },
  };
}
