import { expect, test } from 'vitest';
import { renderMatrix } from '../../reports/index.ts';
import { code, fenced, text } from '../../reports/markdown/syntax.ts';
import { clip, visible } from '../../reports/model/text.ts';
import { hostile } from './fixtures.ts';

const files = Object.entries(renderMatrix([hostile(), hostile()]));
const named = (pattern: RegExp): string[] => files.filter(([name]) => pattern.test(name)).map(([, content]) => content);

test('no file holds a control character, a bidi mark or half a surrogate pair', () => {
  expect(files).toHaveLength(10);
  for (const [, content] of files) {
    expect(content.replace(/[\n\t]/g, '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}\p{Cs}\uffff]/u);
    expect(content).toContain('u202e');
  }
});

test('no markup gets into HTML or XML', () => {
  for (const content of named(/\.(html|xml)$/)) {
    expect(content).not.toMatch(/<img|<script>window|<!--|]]>|href="javascript|="[^"<>]*" autofocus/);
  }
});

test('outside its code, Markdown has no markup, link, mention or broken table row from the server', () => {
  for (const content of named(/\.md$/)) {
    const prose = content.replace(/^(`{3,})text\n[\s\S]*?\n\1$/gm, '').replace(/`[^`\n]+`/g, 'code');
    expect(prose.replace(/<\/?(details|summary)>/g, '')).not.toMatch(/[<`@]|(?<!\\)]\(javascript|^# heading/m);
    for (const table of content.match(/(^\|.*\n)+/gm) ?? []) {
      const widths = table
        .trim()
        .split('\n')
        .map((row) => row.split('|').length);
      expect(new Set(widths).size).toBe(1);
    }
  }
});

test.each([
  ['a | b\nc', 'a &#124; b c'],
  ['*a* _b_ ~c~ $d$ E_SYNTAX', '\\*a\\* \\_b\\_ \\~c\\~ \\$d\\$ E_SYNTAX'],
  ['![a](b) \\', '\\!\\[a\\](b) \\\\'],
  ['@all #12 :smile: www.example.com', '`@all` `#12` `:smile:` `www.example.com`'],
  ['- a', '\\- a'],
  ['1. a', '1\\. a'],
])('Markdown text: %j', (value, expected) => {
  expect(text(value)).toBe(expected);
});

test('backticks end neither a span nor a block of code', () => {
  expect(code('a`b')).toBe('a&#96;b');
  expect(fenced('````')).toBe('`````text\n````\n`````');
});

test('ordinary text in any script is kept, and a cut splits no character', () => {
  expect(visible('Zürich 東京 😀')).toBe('Zürich 東京 😀');
  expect(clip('a😀b', 2)).toBe('a…');
});
