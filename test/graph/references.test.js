const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const encodings = require('../support/encodings');
const { pantryOf, PLAIN } = require('../support/pantry');

const PACKAGES = {
  'node_modules/bootstrap/package.json': { name: 'bootstrap' },
  'node_modules/bootstrap/index.scss': '',
  'node_modules/lodash/package.json': { name: 'lodash' },
  'node_modules/lodash/map.js': '',
};

/** Each case is a source text for the ingredient `main`, and the ingredients that it uses. */
function cases(file, table) {
  for (const [source, used] of table) {
    test(`${JSON.stringify(source)} uses ${used || 'nothing'}`, async () => {
      const pantry = await pantryOf({ a: PLAIN, b: PLAIN, main: { [file]: source } }, PACKAGES);
      const { edges } = await buildGraph(pantry);
      assert.equal(edges.map(({ to }) => to.slice('ui/'.length)).join(' '), used);
      assert.deepEqual(await check(pantry, { ignore: ['missing-style'] }), []);
    });
  }
}

describe('Sass', () =>
  cases('index.scss', [
    ['@use "ui/a" as x with ($c: "ui/b");', 'a'],
    ['@use\n  "ui/a"\n  as *;\n@forward \'ui/b\' show c, d;', 'a b'],
    ['@use"ui/a";@forward"ui/b";', 'a b'],
    ['@use /* why */ "ui/a"; @use // why\n "ui/b";', 'a b'],
    ['@import "ui/a",\n  "ui/b";', 'a b'],
    ['.x { @import "ui/a" }', 'a'],
    ['@use "~ui/a"; @use "ui/b/index.scss";', 'a b'],
    ['@use "sass:meta"; .x { @include meta.load-css("ui/a", $with: (c: 1)); }', 'a'],
    ['@use "sass:meta" as m; @include m.load-css($with: null, $url: "ui/a");', 'a'],
    ['@use "sass:meta" as *; @include load-css ("ui/a"); @include load-css("ui/#{$b}");', 'a'],
    ['@use "sass:color"; @use "pkg:bootstrap";', ''],
    ['// @use "ui/a";\n/* @import "ui/b"; */ .x { content: \'@use "ui/a"\' }', ''],
    ['@import "ui/a.css", url(ui/b), "https://example.test/x", "//example.test/y";', ''],
    ['@import "ui/a", "ui/b" screen and (min-width: 1px);', 'a'],
  ]));

describe('Handlebars', () =>
  cases('index.hbs', [
    ['{{> ui/a}}{{~> ui/b label="x" ~}}', 'a b'],
    ['{{> "ui/a"}}{{> [ui/b] context}}', 'a b'],
    ['{{#> ui/a}}{{#if x}}{{else}}{{> ui/b}}{{/if}}{{/ui/a}}', 'a b'],
    ['{{> @partial-block}}{{#> not/there}}fallback{{/not/there}}', ''],
    ['{{#*inline "row"}}{{> ui/a}}{{/inline}}{{> row}}', 'a'],
    ['{{> (lookup . "kind")}}{{!-- {{> ui/a}} --}}\\{{> ui/b}}', ''],
    ['{{#each children}}{{> ui/main}}{{/each}}', ''],
  ]));

describe('JavaScript', () =>
  cases('index.js', [
    ['require("ui/a"); require(`ui/b`); return;', 'a b'],
    ['import x from "ui/a"; export * from "ui/b";', 'a b'],
    ['export { y } from "ui/a"; await import("ui/b");', 'a b'],
    ['define(["require", "exports", "module", "ui/a"], function () {});', 'a'],
    ['define("name", ["ui/a"], function () { require(["ui/b"], function () {}); });', 'a b'],
    ['define(function (require) { require("ui/a"); });', 'a'],
    [
      '(function (f) { if (typeof define === "function") define(["ui/a"], f); else if (typeof module) module.exports = f(require("ui/a")); })(() => {});',
      'a',
    ],
    ['#!/usr/bin/env node\nexport default () => <p title={require("ui/a")}><>x</></p>;', 'a'],
    ['import "ui/a?entry=sass&inline"; import x from "ui/b" with { type: "x" };', 'a b'],
    [
      'require(name); require("ui/" + name); import(`ui/${name}`); x.require("ui/a"); // require("ui/b")',
      '',
    ],
    ['require("lodash/map"); require("lodash"); require("node:fs"); require("fs/promises");', ''],
    ['import "https://example.test/x.js"; import "#internal"; require("text!./x.html");', ''],
  ]));

test('a file beside a Sass file wins over an ingredient', async () => {
  const pantry = await pantryOf({
    a: PLAIN,
    main: { 'index.scss': '@use "ui/a";', 'ui/_a.scss': '' },
  });
  assert.deepEqual((await buildGraph(pantry)).edges, []);
});

for (const [name, encode] of Object.entries(encodings)) {
  test(`positions are the same in ${name}`, async () => {
    const main = {
      'index.hbs': encode('é\n\n {{> ui/a}}'),
      'index.js': encode('// é\n\n require("ui/a");'),
      'index.scss': encode('// é\n\n @use "ui/a";'),
    };
    const { edges } = await buildGraph(await pantryOf({ a: PLAIN, main }));
    assert.deepEqual(
      edges.map(({ language, line, column }) => `${language} ${line}:${column}`),
      ['handlebars 3:2', 'javaScript 3:10', 'sass 3:7'],
    );
  });
}
