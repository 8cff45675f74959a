import { isObject, show } from '../json/values.ts';
import type { Site } from '../resources/site.ts';

function troubleWith(id: string, input: unknown, site: Site): string | undefined {
  const resource = site.find(id);
  if (!resource) return 'is not used: no IRD lists a resource with that ID';
  if (!resource.accepts) return 'is not used: that resource takes no input';
  if (!isObject(input)) return 'is not used: it is no JSON object';
  return resource.kind.troubleWithInput(input, resource);
}

/** A warning for each configured input that we cannot use, or not all of. */
export function unusableInputs(site: Site, inputs: Record<string, unknown>): string[] {
  return Object.entries(inputs).flatMap(([id, input]) => {
    const trouble = troubleWith(id, input, site);
    return trouble ? `The input for ${show(id)} under "inputs" ${trouble}.` : [];
  });
}
