import { visible } from '../model/text.ts';

/** Text that is markup already. Whatever else goes into a template is escaped. */
export class Html {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Html | string | number | false | undefined | Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function sourceOf(content: Content): string {
  if (content instanceof Html) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (content === false || content === undefined) return '';
  return visible(String(content)).replace(/[&<>"]/g, (character) => ENTITIES[character] ?? '');
}

/** Attributes in a template must stand in double quotes. Its own indentation is dropped, to keep the page small. */
export function html(template: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(template.map((part, index) => part.replace(/\n +/g, '\n') + sourceOf(values[index])).join(''));
}
