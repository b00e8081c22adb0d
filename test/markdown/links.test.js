const assert = require('node:assert/strict');
const { test } = require('node:test');
const { linksIn } = require('../../dist/markdown/links');

const writtenIn = (markdown) =>
  linksIn(markdown).map(({ start, end }) => markdown.replace(/\r\n?/g, '\n').slice(start, end));

const cases = {
  'links and images': ['[a](x.md#b "T") [![b]( y.svg )](<a z.md>)', 'x.md#b', 'y.svg', 'a z.md'],
  'definitions, used or not': ['[a] [a]\n\n[a]: x.md\n[b]:\n  <y.md> "T"', 'x.md', 'y.md'],
  tags: ['<a href="x">a</a>\n\n<p>\n<IMG alt=a SRC=y/z.png/><img src=\'w\'>', 'x', 'y/z.png', 'w'],
  'tables, quotes and lists': ['| a |\n|-|\n| \\| [a](x) |\n\n> - b\n>   [c](y(1))', 'x', 'y(1)'],
  'after front matter, with CRLF': ['---\r\ntitle: "[a](no)"\r\n---\r\n\r\n[a](x)', 'x'],
  'not in code': ['`[a](no)` [a](x)\n\n    [a](no)\n\n```\n<a href="no">\n[a]: no\n```', 'x'],
  'not in a comment or in prose': ['<!-- <a href="no"> -->\n\n\\[a](no) a](no) src="no" [a]()'],
};
for (const [name, [markdown, ...expected]] of Object.entries(cases)) {
  test(`the spans of URLs: ${name}`, () => assert.deepEqual(writtenIn(markdown), expected));
}

test('a target is decoded, except for percent escapes', () => {
  const targets = linksIn('[a](x\\_y%20z) <a href="a&amp;b">').map(({ target }) => target);
  assert.deepEqual(targets, ['x_y%20z', 'a&b']);
});
