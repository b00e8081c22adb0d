// The parameters that `roux list` infers, and the rule `unknown-parameter`.

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { check } = require('roux/check');
const { library } = require('../support/languages');

const NUNJUCKS = { entryPoints: { nunjucks: 'index.njk', macro: 'macro.njk' } };
const MACRO = '{% macro a(params) %}{% include "./index.njk" %}{% endmacro %}';

async function parametersOf(roux, byName, otherFiles) {
  const { stdout } = await library(roux, byName, otherFiles).run('list', '--json');
  return JSON.parse(stdout).find(({ name }) => name === 'a').parameters;
}

const namesOf = async (...args) => (await parametersOf(...args)).map(({ name }) => name).join(' ');

describe('the parameters of Handlebars', () => {
  const others = { b: { 'index.hbs': '{{x}}{{y}}' }, c: { 'index.hbs': '{{z}}{{> ui/a}}' } };
  for (const [source, names] of [
    ['{{a}} {{{b.c}}} {{this.d}} {{./e}} {{[f g]}} {{"h"}} {{! i }} \\{{j}}', 'a b d e f g h'],
    ['{{#if a}}{{b}}{{else if c}}{{d}}{{else}}{{#unless e}}{{f}}{{/unless}}{{/if}}', 'a b c d e f'],
    [
      '{{#each a as |it|}}{{b}}{{it.c}}{{../d}}{{@root.e}}{{@index}}{{else}}{{f}}{{/each}}',
      'a d e f',
    ],
    ['{{#with a}}{{#if b}}{{#each c}}{{../d}}{{../../e}}{{/each}}{{/if}}{{/with}}', 'a e'],
    ['{{#with this}}{{a}}{{/with}}{{#b}}{{c}}{{/b}}{{^d}}{{e}}{{/d}}', 'a b d e'],
    [
      '{{join (upper a) "b" 1 true key=c}}{{lookup . "d"}}{{#ifEqual e 1}}{{f}}{{/ifEqual}}',
      'a c d e f',
    ],
    ['{{#repeat a}}{{b}}{{/repeat}}', 'a'],
    ['{{> ui/b x=a}}', 'a y'],
    ['{{> ui/b x=1}}{{> ui/b y=1}}', 'x y'],
    ['{{> ui/b a}}{{#each b}}{{> ui/b}}{{/each}}{{rouxRender "ui/b" x=c}}', 'a b c'],
    ['{{a}}{{> ui/c}}', 'a z'],
    ['{{#> ui/b x=1 k=2}}{{k}}{{a}}{{/ui/b}}', 'a y'],
    [
      '{{#*inline "row"}}{{a}}{{/inline}}{{#*inline "cell"}}{{b}}{{/inline}}{{> row}}{{#each c}}{{> cell}}{{/each}}',
      'a c',
    ],
    ['{{#if a}}', ''],
  ]) {
    test(source, async () =>
      assert.equal(await namesOf({}, { a: { 'index.hbs': source }, ...others }), names),
    );
  }

  test("leave out the pantry's helpers", async () => {
    const helpers = { 'helpers.js': 'exports.year = () => 2000;' };
    assert.equal(
      await namesOf({ helpers: './helpers.js' }, { a: { 'index.hbs': '{{year}}{{a}}' } }, helpers),
      'a',
    );
  });
});

describe('the parameters of Nunjucks', () => {
  for (const [source, names] of [
    [
      '{{ a.b | upper | default(c) }} {{ d["e"] if f is not defined else none }} {# g #} {{ größe }}',
      'a c d f größe',
    ],
    ['{% set x = a %}{% set b = b or 1 %}{% set y %}{{ c }}{% endset %}{{ x }}{{ y }}', 'a b c'],
    ['{% for k, v in a %}{{ k }}{{ v.b }}{{ loop.index }}{{ c }}{% endfor %}{{ k }}', 'a c k'],
    [
      '{{ range(a) }}{{ f({ b: c }, d=e) }}{{ g == h }}{{ "i" }}{% raw %}{{ j }}{% endraw %}',
      'a c e g h',
    ],
    ['{% macro m(x, y=1) %}{{ x }}{{ a }}{% endmacro %}<p>{{ m(b) }}</p>', 'a b'],
    ['{% set x = 1 %}{% include "ui/b" %}{% block z %}{{ a }}{% endblock %}', 'a y'],
    [
      '{% import "ui/b" as ns %}{% call(it) ns.m(a) %}{{ it }}{% endcall %}{% custom b %}{% endcustom %}',
      'a b',
    ],
  ]) {
    test(source, async () => {
      const byName = { a: { 'index.njk': source }, b: { 'index.njk': '{{ x }}{{ y }}' } };
      assert.equal(await namesOf(NUNJUCKS, byName), names);
    });
  }

  for (const [macro, template, names] of [
    [
      MACRO,
      '{{ params.a.b }}{{ params["c-d"] }}{{ global }}{% for e in params.f %}{{ e.g }}{% endfor %}',
      'a c-d f',
    ],
    [
      MACRO,
      '{% macro _row(it) %}{{ it.a }}{% endmacro %}{{ _row(params) }}{{ _row(params.b) }}',
      'a b',
    ],
    [MACRO, '{% set params = params | default({}) %}{{ params.a }}', 'a'],
    ['{% macro a(options) %}{{ options.b }}{% endmacro %}', '', 'b'],
    ['{% macro a(text, kind="primary") %}{{ text.length }}{% endmacro %}', '', 'kind text'],
    ['{% macro a(items) %}{{ items.length }}{% endmacro %}', '', 'items'],
    ['{% macro a(name) %}{{ name }}{% endmacro %}', undefined, 'name'],
  ]) {
    test(`${macro} ${template}`, async () => {
      const a = { 'macro.njk': macro, ...(template !== undefined && { 'index.njk': template }) };
      assert.equal(await namesOf(NUNJUCKS, { a }), names);
    });
  }
});

describe('front matter', () => {
  const docs =
    '---\nparameters:\n  label: >\n    The text,\n    short\n  size: 1.10\n  bare:\n---\nA.';

  test('describes parameters, and adds those that are not inferred', async () => {
    assert.deepEqual(
      await parametersOf({}, { a: { 'ingredient.md': docs, 'index.hbs': '{{label}}{{kind}}' } }),
      [
        { name: 'bare' },
        { name: 'kind' },
        { name: 'label', description: 'The text, short' },
        { name: 'size', description: '1.10' },
      ],
    );
  });

  test('is all that Twig has', async () => {
    const a = { 'ingredient.md': docs, 'a.twig': '{{ kind }}' };
    assert.equal(await namesOf({ entryPoints: { twig: '{name}.twig' } }, { a }), 'bare label size');
  });

  test('is still listed if a declaration is invalid', async () => {
    const ui = library({ loadPaths: 1 }, { a: { 'ingredient.md': docs, 'index.hbs': '{{kind}}' } });
    const { stdout, stderr } = await ui.run('list', '--json');
    assert.equal(JSON.parse(stdout)[0].parameters.length, 3);
    assert.match(stderr, /No parameters are inferred.*loadPaths/);
  });

  test('gets a warning for another shape', async () => {
    const byName = {
      a: { 'ingredient.md': '---\nparameters: [a]\n---\nA.' },
      b: { 'ingredient.md': '---\nparameters:\n  a: A\n  b: { c: d }\n---\nB.' },
    };
    assert.deepEqual(await library({}, byName).problems(), [
      'warning front-matter a/ingredient.md:2',
      'warning front-matter b/ingredient.md:4',
    ]);
  });
});

describe('unknown-parameter', () => {
  async function warningsOf(roux, byName) {
    const problems = await check(library(roux, byName).pantry());
    return problems
      .filter(({ rule }) => rule === 'unknown-parameter')
      .map(
        ({ column, message }) => `${column} ${message.replace(/^.* never reads | \(spec.*/g, '')}`,
      )
      .join('; ');
  }

  for (const [call, target, expected] of [
    ['{{> ui/a lable="x"}}', '{{label}}', '10 "lable". Did you mean "label"?'],
    ['{{> ui/a label=1 colour=2}}', '{{label}}{{kind}}', '18 "colour". It takes kind, label.'],
    ['{{> ui/a item label=1}}', '{{#each b}}{{label}}{{/each}}', '15 "label". It takes b.'],
    [
      '{{#if (rouxRender "ui/a" example="b" c=1)}}{{/if}}',
      '<hr>',
      '38 "c". It takes no parameters.',
    ],
    [
      '{{#> ui/a title=1 b=2 c=3}}{{b}}{{/ui/a}}',
      '{{title}}{{> @partial-block}}',
      '23 "c". It takes title.',
    ],
    [
      '{{> ui/a knid=1 down=2 other=3}}',
      '{{kind}}{{> ui/icon}}',
      '10 "knid". Did you mean "kind"?',
    ],
    ['{{> ui/a lable=1 time=2}}', '{{format label}}{{name}}', '10 "lable". Did you mean "label"?'],
    [
      '{{#> ui/a titel=1 b=2}}{{#*inline "c"}}{{/inline}}{{/ui/a}}',
      '{{title}}{{> c}}',
      '11 "titel". Did you mean "title"?',
    ],
    ['{{rouxRender "ui/a" other=1}}', '{{#each b}}{{> ui/icon}}{{/each}}', ''],
    ...[
      '{{#each a}}{{#section}}{{../lable}}{{/section}}{{/each}}',
      '{{> ui/icon this}}',
      '{{json this}}',
      '{{#each this}}{{/each}}',
      '{{lookup . key}}',
      '{{#each a}}{{json ..}}{{/each}}',
      '{{json @root}}',
      '{{> (lookup . "a")}}',
      '{{#> slot}}{{/slot}}',
      '{{#section}}{{lable}}{{/section}}',
      '{{#if',
    ].map((source) => ['{{> ui/a lable=1}}', `{{label}}${source}`, '']),
  ]) {
    test(`${call} of ${target}`, async () => {
      const byName = {
        page: { 'index.hbs': call },
        a: { 'index.hbs': target },
        icon: { 'index.hbs': '{{down}}' },
      };
      assert.equal(await warningsOf({}, byName), expected);
    });
  }

  test('accepts what the front matter describes, and anything in compat mode', async () => {
    const page = { 'index.hbs': '{{> ui/a b=1}}' };
    const a = { 'index.hbs': '' };
    assert.equal(
      await warningsOf(
        {},
        { page, a: { ...a, 'ingredient.md': '---\nparameters: { b: B }\n---' } },
      ),
      '',
    );
    assert.equal(
      await warningsOf({ templates: { handlebars: { options: { compat: true } } } }, { page, a }),
      '',
    );
  });

  const FROM = '{% from "ui/a/macro" import a %}\n';
  const TYPO = '"txet". Did you mean "text"?';
  for (const [call, template, expected] of [
    [`${FROM}{{ a({ txet: { deep: 1 }, "id": 2 }) }}`, '{{ params.id }}', `8 ${TYPO}`],
    [
      '{% from "ui/a/macro" import a as b %}\n{% call b({ txet: 1 }) %}{% endcall %}',
      '',
      `13 ${TYPO}`,
    ],
    ['{% import "ui/a/macro" as ui %}\n{{ ui.a(params={ txet: 1 }) }}', '', `18 ${TYPO}`],
    [
      '{% extends "./layout.njk" %}\n{% block b %}{{ a({ txet: 1 }) }}{% endblock %}',
      '',
      `21 ${TYPO}`,
    ],
    [`${FROM}{{ a(text=1) }}`, '', '6 "text". It takes params.'],
    [
      '{{ rouxRender("ui/a", { prams: 1 }, { merge: true }) }}',
      '',
      '25 "prams". Did you mean "params"?',
    ],
    [`${FROM}{{ a({ txet: 1 } | merge(b)) }}{{ other({ txet: 1 }) }}`, '', ''],
    ...[
      '{{ params | dump }}',
      '{% for k, v in params %}{% endfor %}',
      '{{ params[key] }}',
      '{% set alias = params %}',
      '{{ unknown(params) }}',
      '{% include params.kind %}',
      '{{ params.hasOwnProperty("a") }}',
    ].map((source) => [`${FROM}{{ a({ txet: 1 }) }}`, source, '']),
  ]) {
    test(`${call.replace('\n', '')} of ${template}`, async () => {
      const a = { 'macro.njk': MACRO, 'index.njk': `{{ params.text }}${template}` };
      assert.equal(
        await warningsOf(NUNJUCKS, { page: { 'index.njk': call, 'layout.njk': FROM }, a }),
        expected,
      );
    });
  }
});
