import type { JsonObject, Path, Reading, RequirementId } from '../../../harness/index.ts';
import { list, pointer, show } from '../../../harness/index.ts';
import type { PropertyType } from './extensions.ts';
import type { Mappings } from './mappings.ts';
import { definerOf, judgeDomainName, judgePropertyName, splitName } from './names.ts';
import type { PropertyMap } from './property-map.ts';

export const ANNOUNCED = 'rfc9240/7.6/announced';
export const SAME_RESOURCE = 'rfc9240/7.6/same-resource';

interface Setting {
  /** Undefined where nothing is known to be announced. */
  mappings?: Mappings;
  judgesNames: boolean;
  /** The request had no "properties", so what stands in place of a value is none. */
  keysOnly: boolean;
}

/** Judges the properties of one domain in an answer: each name once, and each value of a type that has rules. */
export class DomainJudge {
  private readonly occurring = new Set<string>();
  private readonly typed = new Map<string, PropertyType>();

  constructor(
    private readonly domain: string,
    private readonly map: PropertyMap,
    private readonly reading: Reading,
    private readonly setting: Setting,
  ) {
    map.occurring.set(domain, this.occurring);
  }

  /** An announced name is judged in the IRD. */
  judgeName(path: Path): void {
    const announced = this.setting.mappings && [...this.setting.mappings.keys()];
    if (!announced?.includes(this.domain) && !judgeDomainName(this.reading.recorder, this.domain, path)) return;
    if (announced) this.expectAmong(announced, this.domain, `the domain ${show(this.domain)}`, path);
  }

  judgeValues(key: string, values: JsonObject): void {
    for (const property in values) {
      if (!this.occurring.has(property)) this.meet(property, ['property-map', key, property]);
      this.typed.get(property)?.judge?.(values[property], ['property-map', key, property], this.reading);
    }
  }

  private meet(property: string, path: Path): void {
    const { recorder, resource } = this.reading;
    const { mappings, judgesNames, keysOnly } = this.setting;
    const type = this.map.typeOf(property);
    const announced = mappings?.get(this.domain);
    this.occurring.add(property);
    if (type?.judge && !keysOnly) this.typed.set(property, type);
    if (!judgesNames) return;
    if (!announced?.includes(property) && !judgePropertyName(recorder, property, path, resource)) return;
    if (announced?.length) {
      this.expectAmong(announced, property, `the property ${show(property)} of ${show(this.domain)}`, path);
    }
    this.judgeDefiner(property, path);
  }

  private expectAmong(announced: string[], name: string, what: string, path: Path): void {
    this.reading.recorder.that(ANNOUNCED, announced.includes(name), () => ({
      message: `"mappings" does not announce ${what}`,
      expected: list(announced),
      actual: show(name),
      path: pointer(path),
    }));
  }

  private judgeDefiner(property: string, path: Path): void {
    const { recorder, resource } = this.reading;
    if (splitName(this.domain).resourceId === undefined) return;
    const [ofDomain, ofProperty] = [this.domain, property].map((name) => definerOf(name, resource));
    const alike = ofProperty === undefined || ofProperty === ofDomain;
    // With no IRD, the ID before the property can be that of the map itself.
    if (!alike && !resource) return;
    recorder.that(SAME_RESOURCE, alike || this.suits(property, ofProperty, ofDomain), () => ({
      message: `an entity of ${show(this.domain)} has ${show(property)}, which another resource defines`,
      expected: 'self-defined properties, and those of the resource that defines the domain',
      actual: show(property),
      path: pointer(path),
    }));
  }

  private suits(property: string, ofProperty = '', ofDomain = ''): boolean {
    const [a, b] = [ofProperty, ofDomain].map((id) => this.reading.resource?.site.find(id));
    const suits = this.map.typeOf(property)?.suits;
    // A name that leads nowhere has its finding in the IRD.
    return suits !== undefined && (!a || !b || suits(a, b));
  }
}

export const DOMAIN_CONTENT_RULES: RequirementId[] = [ANNOUNCED, SAME_RESOURCE];
