// Random edits, with `roux diff` compared against screenshots of every variant.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { mapValues } = require('lodash');
const { commitAll } = require('../support/git');
const { photographer, statusesBetween } = require('../support/screenshots');
const { committedPantry, runJson, testInBrowser } = require('../support/testing');
const { write } = require('../support/tree');

const svg = (fill) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><path fill="${fill}" d="M0 0h9v9H0"/></svg>`;
const shade = (n) => `#0f7a5${n}`;

/** Each file's text as a function of a digit. Some versions differ only in what no one can see. */
const FILES = {
  '_tokens.scss': (n) => `$brand: ${shade(n >> 1)}; // ${n}`,
  'page.css': (n) => `.card { margin-left: ${n >> 1}px } .unused { top: ${n}px }`,
  'data.json': (n) => JSON.stringify({ label: `Go ${n}` }),
  'public/logo.svg': (n) => svg(shade(n)),
  'lib/text.js': (n) => `export const text = "${n >> 1}"; console.debug(${n});`,
  'button/index.hbs': (n) => `<button class="button {{kind}}" value="${n}">{{label}}</button>`,
  'button/index.scss': (n) =>
    `@use "../tokens"; .button { color: tokens.$brand } .danger { background: ${shade(n)} }`,
  'button/model.js': (n) =>
    `module.exports = { ...require("../data.json"), variants: { danger: { kind: "danger" }, v${n >> 1}: {} } };`,
  'card/index.hbs': (n) =>
    `<div class="card">${n % 2 ? '<img src="/s/logo.svg">' : ''}{{> ui/button label="a"}}</div>`,
  'card/index.scss': (n) =>
    `${n < 3 ? '@use "ui/button";' : ''} .card { background: url(../icon/assets/a.svg) }`,
  'icon/index.hbs': (n) => `{{! ${n} }}<img src="{{rouxAsset "ui/icon/assets/a.svg"}}">`,
  'icon/assets/a.svg': (n) => svg(shade(n)),
  'widget/index.hbs': (n) => `<output class="${n >> 1}"></output>`,
  'widget/index.js': (n) =>
    `import { text } from "../lib/text.js"; document.querySelector("output").append(text, ${n >> 1});`,
};

testInBrowser('after random edits, exactly the variants that differ are reported', async (t) => {
  const preview = { styles: './page.css', static: { '/s': './public' } };
  const folder = committedPantry(
    { button: {}, card: {}, icon: {}, widget: {} },
    { 'package.json': { name: 'ui', roux: { preview } }, ...mapValues(FILES, (text) => text(0)) },
  );
  const photograph = await photographer(t);
  const change = fc.tuple(fc.constantFrom(...Object.keys(FILES)), fc.nat(3));
  const seen = new Set();
  let before = await photograph(folder);
  for (const changes of fc.sample(fc.array(change, { minLength: 1, maxLength: 3 }), {
    seed: 5,
    numRuns: 6,
  })) {
    commitAll(folder);
    for (const [file, version] of changes) write(folder, { [file]: FILES[file](version) });
    const after = await photograph(folder);
    const expected = statusesBetween(before, after);
    const { results } = await runJson(folder, 'diff', 'main');
    assert.deepEqual({ changes, ...mapValues(results, 'status') }, { changes, ...expected });
    for (const { status, html } of Object.values(results)) seen.add(`${status} ${html}`);
    before = after;
  }
  assert.ok(seen.has('changed true') && seen.has('changed false'), [...seen].join());
});
