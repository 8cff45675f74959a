import type { CostType, Resource } from '../../core/resources.ts';
import type { Dict } from '../../data/json.ts';
import { costMemberOf, mapCosts, nameIn } from '../../rfc7285/index.ts';

export interface Calendar {
  seconds: number;
  intervals: number;
  repeated?: number;
}

/** For the numerical mode, by metric. Each interval is a whole number of hours. */
export const CALENDARS: Dict<Calendar> = {
  routingcost: { seconds: 3600, intervals: 24 },
  hopcount: { seconds: 6 * 3600, intervals: 4, repeated: 7 },
};

/** One of the types that a request asks for, and its calendar if it is to come as one. */
export interface Place {
  type: CostType;
  calendar?: Calendar;
}

/** The state has no history, so the forecast starts at the present cost, rises by one in each interval, and falls back. */
function forecast(cost: unknown, { intervals }: Calendar): unknown[] {
  return Array.from({ length: intervals }, (_, at) =>
    typeof cost === 'number' ? cost + Math.min(at, intervals - at) : cost,
  );
}

export function attributesOf(resource: Resource, type: CostType, { seconds, intervals }: Calendar): Dict {
  return {
    'cost-type-names': [nameIn(resource, type)],
    'time-interval-size': seconds,
    'number-of-intervals': intervals,
  };
}

/** Turns some of the costs of a message into calendars that start at `startMs`. */
export function withCalendars(
  message: Dict,
  resource: Resource,
  places: Place[],
  asArrays: boolean,
  startMs: number,
): Dict {
  const member = costMemberOf(resource);
  const valueAt = (cost: unknown, at: number): unknown => {
    const { calendar } = places[at] as Place;
    return calendar && cost !== null ? forecast(cost, calendar) : cost;
  };
  const costs = mapCosts(message[member] as Dict<Dict>, (value) =>
    asArrays ? (value as unknown[]).map(valueAt) : valueAt(value, 0),
  );
  const calendars = new Map(places.flatMap(({ type, calendar }) => (calendar ? [[type, calendar]] : [])));
  const attributes = [...calendars].map(([type, calendar]) => ({
    ...attributesOf(resource, type, calendar),
    'calendar-start-time': new Date(startMs).toUTCString(),
    ...(calendar.repeated && { repeated: calendar.repeated }),
  }));
  return {
    ...message,
    meta: { ...(message.meta as Dict), 'calendar-response-attributes': attributes },
    [member]: costs,
  };
}
