// What the scanner of Nunjucks and Twig finds.

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const fc = require('fast-check');
const { Environment } = require('nunjucks');
const { nunjucks } = require('../../dist/languages/nunjucks');
const { twig } = require('../../dist/languages/twig');

/** `a` is a reference, `a?` one that may be missing, and `a…` a computed name with that prefix. */
function found(language, text) {
  const { references, computed } = language.scan(text, 'file');
  for (const { specifier, span } of references)
    assert.equal(text.slice(...span).replaceAll('\\', ''), specifier);
  return [
    ...references.map(({ specifier, hasFallback }) => specifier + (hasFallback ? '?' : '')),
    ...computed.map(({ prefix }) => `${prefix}…`),
  ].join(' ');
}

const BOTH = [
  ['{% include "a" %}{%- extends \'b\' -%}', 'a b'],
  ['{% import "a" as x %}{% from "b" import y, z as w %}', 'a b'],
  ['{%include"a"ignore missing%}', 'a?'],
  ['{% include "it\\"s" %}', 'it"s'],
  ['{% set x %}{% include "a" %}{% endset %}{% set y = 1 %}', 'a'],
  ['{# {% include "a" %} #}{% verbatim %}{% include "b" %}{{{% endverbatim %}', ''],
  ['{{ "{% include \'a\' %} }}" }}{% set x = "%}" %}it\'s {% include "b" %}', 'b'],
  ['{{ f({ a: { b: 1 }}) | custom }}{% include "a" %}', 'a'],
  ['{% card "x", y=1 %}{% include "a" %}{% endcard %}{% svg "x" %}', 'a'],
  ['{% include name %}{% include ("a") %}', 'a …'],
  ['{% extends layout | default("a") %}', 'a …'],
  ['{% set url = rouxAsset("a") %}{{ x.rouxAsset("b") }}{{ f(rouxAsset("c"), 1) }}', 'a c'],
];

const CASES = [
  [
    nunjucks,
    [
      ...BOTH,
      ['{% raw %}{% include "a" %}{% endraw %}', ''],
      ['{% from "a" import b with context %}', 'a'],
      ['{% include "icons/" + name + ".njk" %}', 'icons/…'],
      ['{% include "a" if x == "no" or y else "b" %}', 'a b'],
      ['{% if r/\'/.test(x) %}{% include "a" %}{% endif %}', 'a'],
      ['{{ include("a") }}{% embed "b" %}', ''],
    ],
  ],
  [
    twig,
    [
      ...BOTH,
      ['{% embed "a" with { b: "no" } only %}{% block c %}{% endblock %}{% endembed %}', 'a'],
      ['{% use "a" %}{% import _self as m %}{% block title "no" %}', 'a'],
      ['{%~ include ["a", "b"] ~%}', 'a? b?'],
      ['{% include x == "no" ? "a" : "b" %}{% extends x ?? "c" %}', 'a b c …'],
      [
        '{% include "icons/" ~ name %}{% include "b/#{name}" %}{% include \'#{c}\' %}',
        '#{c} icons/… b/…',
      ],
      [
        '{{ include("a", { x: include("b") }) }}{{ source("c", true) }}{{ block("x", "d") }}{{ block("y") }}',
        'a b c? d',
      ],
      ['{{ include("a", ignore_missing = true) }}', 'a?'],
      ['{% include "a" with { # it\'s\n b: 1 } %}', 'a'],
    ],
  ],
];

for (const [language, cases] of CASES) {
  describe(language.id, () => {
    for (const [text, expected] of cases) {
      test(JSON.stringify(text), () => assert.equal(found(language, text), expected));
    }

    for (const [text, line, message] of [
      ['\n{{ a }\n{{ b }}', 2, 'The tag is not closed by }}'],
      ['\n\n{% include "a %}', 3, 'The string is not closed'],
      ['\n{# a', 2, 'The comment is not closed'],
      ['{% for a in b %}\n{% if a %}\n{% endfor %}', 2, '{% if %} is not closed by {% endif %}'],
      ['\n{% endif %}', 2, '{% endif %} has no block to close'],
    ]) {
      test(`rejects ${JSON.stringify(text)}`, () =>
        assert.throws(() => language.scan(text, 'file'), {
          message,
          position: { line, column: text.includes('"') ? 12 : 1 },
        }));
    }
  });
}

test('it finds exactly the templates that Nunjucks loads', () => {
  const name = fc.constantFrom('a', 'b/c', 'd e');
  const { template } = fc.letrec((tie) => ({
    template: fc.array(tie('part'), { maxLength: 4 }).map((parts) => parts.join('\n')),
    part: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        "it's",
        '{ "x": 1 }',
        '{{ "%}" }}',
        '{{ \'{% include "no" %}\' }}',
        '{# {% include "no" %} #}',
        '{% raw %}{% include "no" %}{% endraw %}',
      ),
      name.map((each) => `{%- include '${each}' %}`),
      name.map((each) => `{% import "${each}" as x -%}`),
      tie('template').map((body) => `{% if true %}${body}{% endif %}`),
      tie('template').map((body) => `{% set x %}${body}{% endset %}`),
      tie('template').map((body) => `{% for i in [1] %}${body}{% endfor %}`),
    ),
  }));
  const agrees = (text) => {
    const loaded = [];
    const getSource = (path) => (loaded.push(path), { src: '', path, noCache: true });
    new Environment({ getSource }).renderString(text);
    assert.equal(found(nunjucks, text), loaded.join(' '));
  };
  fc.assert(fc.property(template, agrees), { seed: 19, numRuns: 200 });
});
