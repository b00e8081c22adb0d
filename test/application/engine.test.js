const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { promisify } = require('node:util');
const Handlebars = require('handlebars');
const { createEngine } = require('roux/handlebars');
const { application } = require('../support/application');
const { installed, under, write } = require('../support/tree');

const UI = {
  button: { 'index.hbs': '<button>{{label}}</button>' },
  card: {
    'index.hbs': '<div>{{> @partial-block}}{{> ui/card/footer}}</div>',
    'footer.hbs': '{{> ui/button}}',
  },
  logo: { 'index.hbs': '{{rouxAsset "ui/logo/assets/a.svg"}}', 'assets/a.svg': '' },
  tabs: { 'index.hbs': '{{> (lookup . "part")}}', 'row.hbs': 'row' },
  tokens: { 'index.scss': '' },
};
const KIT = {
  ...installed(
    'kit',
    { loud: { 'index.hbs': '{{shout label}}' } },
    { roux: { helpers: './helpers.js' } },
  ),
  'node_modules/kit/helpers.js': 'exports.shout = (text) => text.toUpperCase();',
};

function engineFor(views, config) {
  const app = application(UI, {
    ...KIT,
    ...under('views', views),
    'secret.txt': 'secret',
    SECRET: 'secret',
  });
  const engine = promisify(createEngine(config));
  const render = (context, view = 'home.hbs') =>
    engine(path.join(app, 'views', view), { label: 'a', ...context });
  return { app, render };
}

test("renders ingredients, their helpers and assets, and the application's layouts and partials", async () => {
  const { render } = engineFor(
    {
      'home.hbs':
        '{{#> layouts/main}}{{#*inline "head"}}H{{/inline}}{{#> ui/card}}{{> ./text}}{{/ui/card}}{{/layouts/main}}',
      'text.hbs': '{{> kit/loud}}{{rouxRender "ui/button" label="b"}}',
      'layouts/main.hbs': '{{> head}}{{> header}}{{#> aside}}-{{/aside}}{{> @partial-block}}',
      'partials/header.hbs': '{{> ui/logo}}',
    },
    { assetBase: '/static/' },
  );
  assert.equal(
    await render(),
    'H/static/ui/logo/assets/a.svg-<div>A<button>b</button><button>a</button></div>',
  );
  assert.deepEqual([Handlebars.partials, 'shout' in Handlebars.helpers], [{}, false]);
});

test('sees edits without context.cache, and reads nothing again with it', async () => {
  const { app, render } = engineFor({ 'home.hbs': '{{> nav}}{{> kit/loud}}', 'nav.hbs': '1' });
  assert.deepEqual([await render({ cache: true }), await render()], ['1A', '1A']);
  write(app, {
    'views/nav.hbs': '2',
    'node_modules/kit/helpers.js': 'exports.shout = (text) => `${text}!`;',
  });
  assert.deepEqual([await render({ cache: true, label: 'b' }), await render()], ['1B', '2a!']);
});

test('compiles a partial once, even in a view with inline partials', async (t) => {
  const { render } = engineFor(
    { 'home.hbs': '{{#*inline "a"}}{{> ui/button}}{{/inline}}{{> a}}{{> b}}' },
    { handlebars: withPartial('b', '{{label}}') },
  );
  const { mock } = t.mock.method(Handlebars.Compiler.prototype, 'compile');
  await render({ cache: true });
  const count = mock.callCount();
  assert.equal(await render({ cache: true }), '<button>a</button>a');
  assert.ok(count > 0 && mock.callCount() === count);
});

function withPartial(name, source) {
  const handlebars = Handlebars.create();
  handlebars.registerPartial(name, source);
  return handlebars;
}

test("the application's helpers and partials win", async () => {
  const handlebars = withPartial('ui/button', '[{{twice label}}{{> kit/loud}}]');
  handlebars.registerHelper('twice', (text) => text + text);
  const { render } = engineFor(
    { 'home.hbs': '{{> ui/button}}' },
    { handlebars, helpers: { shout: () => '!' } },
  );
  assert.equal(await render(), '[aa!]');
});

test('resolves a computed name as it renders, but only to a template', async () => {
  const { render } = engineFor({
    'home.hbs': '{{> (lookup . "kind")}}',
    'nav.hbs': 'nav',
    'other.hbs': '{{rouxRender kind label="b"}}',
  });
  for (const [kind, html] of Object.entries({
    'ui/button': '<button>a</button>',
    'kit/loud': 'A',
    nav: 'nav',
    'ui/tabs': 'row',
  }))
    assert.equal(await render({ cache: true, kind, part: 'ui/tabs/row' }), html);
  assert.equal(await render({ kind: 'kit/loud' }, 'other.hbs'), 'B');
  for (const kind of [
    'secret.txt',
    'SECRET',
    '../secret.txt',
    'package.json',
    'node_modules/ui/card/footer',
    'partials//../nav',
    undefined,
  ])
    await assert.rejects(render({ cache: true, kind }), /home\.hbs: ".*" cannot be resolved/);
  await assert.rejects(render({ kind: 'ui/tokens/index.scss' }), /private file/);
  await assert.rejects(render({ kind: 'ui/buton' }), /Did you mean "button"\?/);
});

test('resolves each name from the template that has it, even in a block', async () => {
  const { render } = engineFor({
    'home.hbs': '{{> a/list}}{{> b/list}}{{> c/list}}{{> home}}',
    'partials/home.hbs': '!',
    'layouts/main.hbs': '{{> @partial-block}}',
    ...Object.fromEntries(
      ['a', 'b'].flatMap((name) => [
        [
          `${name}/list.hbs`,
          '{{#> main}}{{> ./row}}{{> (lookup . "kind")}}{{rouxRender "row"}}{{/main}}',
        ],
        [`${name}/row.hbs`, name],
        [`${name}/row.small.hbs`, name.toUpperCase()],
      ]),
    ),
    'c/list.hbs': '{{#> row}}-{{/row}}',
  });
  assert.equal(await render({ cache: true, kind: 'row' }), 'aaabbb-!');
  assert.equal(await render({ cache: true, kind: 'row.small' }), 'aAabBb-!');
});

const ERRORS = {
  'a misspelt ingredient': [
    '{{> ui/buton}}',
    /:2:1: "ui\/buton" cannot be resolved.*Did you mean "button"\?/,
  ],
  'one in a branch that is not rendered': ['{{#if no}}{{> ui/buton}}{{/if}}', /:2:11: .*"button"/],
  'one that has a block': ['{{#> ui/crad}}a{{/ui/crad}}', /:2:1: .*Did you mean "card"\?/],
  'an unknown ingredient': ['{{> ui/carousel}}', /:2:1: .*The pantry holds button/],
  'an unknown partial': ['{{> sidebar}}', /:2:1: .*"sidebar".*roux\.loadPaths/],
  'a private file': ['{{> ui/card/footer}}', /private[^]*:2:1/],
  'a misspelt partial': ['{{> hom}}', /:2:1: .*Did you mean "home"\?/],
  'a block of a pantry that is not installed': ['{{#> @a/b/c}}d{{/@a/b/c}}', /:2:1: .*Install its/],
  'a misused built-in helper': ['{{#if}}{{/if}}', /#if requires exactly one argument/],
  'a syntax error': ['{{#if a}}', /:2:\d+: The block that opens on line 2 is not closed/],
  'a missing helper': ['{{nope 1}}', /nav\.hbs:2:1: Missing helper: "nope"/],
};
for (const [title, [text, message]] of Object.entries(ERRORS)) {
  test(`fails for ${title}, and names the file`, async () => {
    const { render } = engineFor({ 'home.hbs': '{{> nav}}', 'nav.hbs': `\n${text}` });
    await assert.rejects(
      render({ cache: true }),
      (error) => message.test(error.message) && error.message.includes('nav.hbs'),
    );
  });
}

test("passes on a helper's own error, and calls back once", () => {
  const error = Object.assign(new Error('Gone'), { status: 410 });
  const app = application({}, { 'a.hbs': '{{fail}}', 'b.hbs': 'b' });
  const engine = createEngine({
    helpers: {
      fail: () => {
        throw error;
      },
    },
  });
  const results = [];
  engine(path.join(app, 'a.hbs'), {}, (...args) => results.push(args));
  const throwing = (...args) => {
    results.push(args);
    throw error;
  };
  assert.throws(() => engine(path.join(app, 'b.hbs'), {}, throwing), error);
  assert.deepEqual(results, [[error], [null, 'b']]);
});

test('refuses a config of the wrong type', () => {
  assert.throws(() => createEngine({ handlebars: {} }), /config\.handlebars/);
  assert.throws(() => createEngine({ helpers: 'a' }), /config\.helpers/);
});
