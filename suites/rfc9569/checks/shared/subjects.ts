// Which views a check looks at.
import type { Context, Resource } from '../../../../harness/index.ts';
import { Blocked, Memo, member, NotExercised, Untested } from '../../../../harness/index.ts';
import { costMap, directoryKind, networkMap } from '../../../rfc7285/index.ts';
import { hasReadableContent } from '../../messages/items.ts';
import { servedBy, USES } from '../../resources/tips.ts';
import { viewOpenerOf } from '../../views/opener.ts';
import type { Subject } from '../../views/view.ts';
import { type ViewClient, viewOf } from '../../views/view-client.ts';

const MOST_TRIED = 6;

export async function subjectFor(service: Resource, resource: Resource, { valid }: Context): Promise<Subject> {
  return { service, resource, input: resource.accepts ? await valid(resource) : undefined };
}

/** Why a TIPS resource has nothing of which we could open a view. */
export function nothingServed(service: Resource): Untested {
  if (service.uses.length > 0) return service.site.partial ?? new Blocked('rfc7285/9.2.2/uses-exist', service.id);
  return Array.isArray(member(service.entry, 'uses'))
    ? new NotExercised(`${service.id} serves no resource.`)
    : new Blocked(USES, service.id);
}

/** The resources whose copies we can compare. */
export function followableBy(service: Resource): Resource[] {
  return servedBy(service).filter((resource) => hasReadableContent(resource) && resource.kind !== directoryKind);
}

/** A network map has tags, and is smaller than its costs. */
function rankOf(resource: Resource): number {
  if (resource.kind.versionRule && !resource.accepts) return 0;
  return hasReadableContent(resource) ? 1 : 2;
}

async function findFirstSubject(service: Resource, context: Context): Promise<Subject> {
  let cause: Untested | undefined;
  const resources = servedBy(service).toSorted((a, b) => rankOf(a) - rankOf(b));
  for (const resource of resources.slice(0, MOST_TRIED)) {
    try {
      const subject = await subjectFor(service, resource, context);
      await viewOpenerOf(context).usualView(subject);
      return subject;
    } catch (error) {
      if (!(error instanceof Untested)) throw error;
      cause ??= error;
    }
  }
  throw cause ?? nothingServed(service);
}

const firstSubjects = new Memo<Promise<Subject>>();

/** A request for which the service has opened a view. It is the twin of faulty requests. */
export function firstSubject(service: Resource, context: Context): Promise<Subject> {
  return firstSubjects.get(service, '', () => findFirstSubject(service, context));
}

/** The resource whose view is likeliest to gain versions: costs change more often than their network map. */
export async function liveliestOf(service: Resource, context: Context): Promise<Resource> {
  const usable = followableBy(service);
  const best = usable.find((each) => each.is(costMap)) ?? usable.find((each) => each.is(networkMap));
  return best ?? (await firstSubject(service, context)).resource;
}

/** The view on which we test the rules that do not depend on its resource. */
export async function firstView(service: Resource, context: Context): Promise<ViewClient> {
  return viewOf(await firstSubject(service, context), context);
}
