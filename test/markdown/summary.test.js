const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { summarize } = require('../../dist/markdown/summary');

describe('the title', () => {
  const titles = {
    '## Button\n\nText.': 'Button',
    '<!-- x -->\n[![a](a.svg)](a)\n\n## Button': 'Button',
    'Text.\n\n# Button': 'Button',
    'Text.\n\n## Usage\n\n# Button': 'Button',
    'Text.\n\n## Usage': '',
    '- a\n\n## Usage': '',
    '<preview></preview>\n\n## Usage': '',
    '---\ntitle: Knob\n---\n# Button': 'Knob',
    '---\ntitle:\n---\n# Button': 'Button',
  };
  for (const [markdown, title] of Object.entries(titles)) {
    test(JSON.stringify(markdown), () => assert.equal(summarize(markdown).title, title));
  }
});

describe('front matter', () => {
  const read = (lines) => summarize(`---\n${lines}\n---\n# Heading\n\nText.`);

  test('text stays as it is written, and other keys are ignored', () => {
    const { title, status, order, error } = read(
      '# Why\ntags: [a, &b 404]\ntitle: *b\nstatus: 1.10\norder: -2.5',
    );
    assert.deepEqual([title, status, order, error], ['404', '1.10', -2.5, undefined]);
    assert.equal(read('status: >\n  Needs\n  <review>').status, 'Needs <review>');
    assert.equal(summarize('---\rorder: 0\r...\rText.').order, 0);
  });

  const errors = {
    'status: a\ntitle: b: c': [3, /Nested mappings/],
    'title: a\ntitle: b': [3, /unique/],
    'a: b\n\torder: 1': [3, /[Tt]ab/],
    'a: b\n\norder: first': [4, /"order" has to be a number/],
    'status: [draft]': [2, /"status" has to be text/],
    'title:Button': [2, /key: value/],
    [`a: ${'['.repeat(5000)}`]: [2, /cannot be read/],
    [`a: ${'b'.repeat(100_000)}`]: [1, /100,000 characters/],
  };
  for (const [lines, [line, message]] of Object.entries(errors)) {
    test(`${JSON.stringify(lines.slice(0, 30))} is an error with its line, and the rest is read`, () => {
      const { error, title, description } = read(lines);
      assert.match(error.message, message);
      assert.deepEqual([error.line, title, description], [line, 'Heading', 'Text.']);
    });
  }

  test('front matter that is never closed is an error', () => {
    assert.match(summarize('---\ntitle: a\n\nText.').error.message, /no line of "---" ends it/);
  });

  for (const opening of ['---\n', '---\n---\n', '---\n\nNote: see: *this*\n\n---\n']) {
    test(`${JSON.stringify(opening)} is not front matter, and no error`, () => {
      assert.deepEqual(summarize(`${opening}# A\n\nText.`), {
        title: 'A',
        description: 'Text.',
        error: undefined,
      });
    });
  }
});
