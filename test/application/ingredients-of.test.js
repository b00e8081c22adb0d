const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { Ingredient } = require('roux');
const { ingredientsOf } = require('roux/graph');
const { application } = require('../support/application');
const { LANGUAGES } = require('../support/languages');
const { installed, under } = require('../support/tree');

async function namesOf(app, ...files) {
  const warnings = [];
  const paths = files.map((file) => path.join(app, file));
  const found = await ingredientsOf(paths, { onWarning: (it) => warnings.push(it) });
  return { names: found.map(({ name }) => name).join(' '), warnings };
}

for (const { id, extension, include, optional, render, asset, comment, unclosed } of LANGUAGES) {
  describe(id, () => {
    const own = `index.${extension}`;
    const appWith = (views, manifest) =>
      application(
        {
          icon: { [own]: '' },
          button: { [own]: include('ui/icon'), 'index.scss': '@use "ui/tokens";' },
          card: { [own]: include('ui/card/footer'), [`footer.${extension}`]: include('ui/button') },
          badge: { [own]: '', 'assets/a.svg': '' },
          tokens: { 'index.scss': '' },
          ping: { [own]: include('ui/pong') },
          pong: { [own]: include('ui/ping') },
          shell: { [own]: include('app/banner') },
        },
        Object.fromEntries(
          Object.entries(views).map(([name, text]) => [`${name}.${extension}`, text]),
        ),
        { roux: { entryPoints: { [id]: own } }, manifest },
      );
    const home = `views/home.${extension}`;
    const namesFor = (text, others, manifest) =>
      namesOf(appWith({ 'views/home': text, ...others }, manifest), home);

    test('gives each ingredient once, dependencies first, and only what is rendered', async () => {
      const text =
        include('ui/card') +
        include('ui/icon') +
        asset('ui/badge/assets/a.svg') +
        comment(include('ui/badge'));
      assert.deepEqual(await namesFor(text), { names: 'icon button card', warnings: [] });
      assert.equal((await namesFor(render('ui/button'))).names, 'icon button');
      assert.equal((await namesFor(include('ui/ping'))).names, 'ping pong');
    });

    test("follows the application's own templates", async () => {
      const app = appWith(
        {
          'views/blog/post': include(`layouts/main.${extension}`) + include(`./aside.${extension}`),
          'views/blog/aside': include('ui/icon'),
          'views/blog/header': include('ui/card'),
          'views/layouts/main': include('header') + include('footer'),
          'views/partials/header': include('ui/badge'),
          'shared/footer': include('ui/button'),
        },
        { roux: { loadPaths: ['shared'] } },
      );
      const result = await namesOf(app, `views/blog/post.${extension}`);
      assert.deepEqual(result, { names: 'badge icon button', warnings: [] });
    });

    test('follows a template that a pantry leaves to the application', async () => {
      const { names } = await namesFor(include('ui/shell'), {
        'views/app/banner': include('ui/badge'),
      });
      assert.equal(names, 'badge shell');
    });

    test("takes several templates, and an ingredient's own", async () => {
      const app = appWith({ 'views/home': include('ui/badge') });
      assert.equal(
        (await namesOf(app, home, `node_modules/ui/button/${own}`)).names,
        'badge icon button',
      );
    });

    test('warns of a name that it cannot follow, unless that is optional or declared', async () => {
      const computed = id === 'handlebars' ? '{{> (lookup . "kind")}}' : '{% include kind %}';
      const { names, warnings } = await namesFor(
        `${include('ui/icon')}\n <p>${computed}</p>\n${include('sidebar')}`,
      );
      assert.equal(names, 'icon');
      assert.match(warnings[0], /home\.\w+:3:1: "sidebar" cannot be resolved.*roux\.loadPaths/);
      assert.ok(warnings[1].includes(`:2:5: The name in \`${computed}\` is computed`), warnings[1]);
      const external = { roux: { check: { external: ['sidebar'] } } };
      assert.deepEqual(
        (await namesFor(optional('slot') + include('sidebar'), {}, external)).warnings,
        [],
      );
    });

    const ERRORS = {
      'a misspelt ingredient': [
        include('ui/buton'),
        /has no ingredient "buton"\. Did you mean "button"\?/,
      ],
      'a misspelt pantry': [include('uii/button'), /Did you mean "ui\/button"\?/],
      'a pantry that is not installed': [include('@acme/gone/button'), /Install its pantry/],
      'a private file': [include('ui/card/footer'), /private file of "ui\/card"/],
      'an ingredient with no template': [include('ui/tokens'), /Its entry points are sass/],
      'a missing file': [include('./gone'), /no such file/],
      'a syntax error': [unclosed, /is not closed/],
    };
    for (const [title, [text, message]] of Object.entries(ERRORS)) {
      test(`rejects for ${title}, with its file and line`, async () => {
        const app = appWith({ 'views/home': include('nav'), 'views/nav': `\n${text}` });
        const file = path.join(app, `views/nav.${extension}`);
        await assert.rejects(namesOf(app, home), { message, file, line: 2 });
      });
    }

    test('reads .html views', async () => {
      const files = under('views', { 'a.html': include('b.html'), 'b.html': include('ui/button') });
      const manifest = { dependencies: { [id]: '*' } };
      const app = application({ button: { [own]: '' } }, files, {
        roux: { entryPoints: { [id]: own } },
        manifest,
      });
      assert.equal((await namesOf(app, 'views/a.html')).names, 'button');
    });
  });
}

test('follows extends, import and from, and the layout of a package that is not a pantry', async () => {
  const macro = { 'macro.njk': '{% macro m() %}{% endmacro %}' };
  const app = application(
    { a: macro, b: macro, c: macro },
    {
      'home.njk':
        '{% extends "base/page.njk" %}{% import "ui/a/macro" as a %}{% from "ui/b/macro.njk" import m %}',
      'node_modules/layouts/package.json': { name: 'layouts' },
      'node_modules/layouts/page.njk': '{% from "ui/c/macro" import m %}',
    },
    {
      roux: { entryPoints: { macro: 'macro.njk' } },
      manifest: { dependencies: { layouts: '*' }, roux: { aliases: { 'base/*': 'layouts/*' } } },
    },
  );
  assert.deepEqual(await namesOf(app, 'home.njk'), { names: 'c a b', warnings: [] });
});

test('gives Ingredients of every pantry, and honours config.pantries', async () => {
  const app = application(
    { icon: { 'index.hbs': '' } },
    {
      'home.hbs': '{{> kit/tag}}',
      ...installed('elsewhere', { tag: { 'index.hbs': '{{> ui/icon}}' } }),
    },
  );
  const pantries = { kit: path.join(app, 'node_modules/elsewhere') };
  const found = await ingredientsOf(path.join(app, 'home.hbs'), { pantries });
  assert.ok(found.every((each) => each instanceof Ingredient));
  assert.deepEqual(
    found.map(({ pantryName, name }) => `${pantryName}/${name}`),
    ['ui/icon', 'kit/tag'],
  );
});

test('warns of a layout that is not found, but not of a slot', async () => {
  const app = application(
    {},
    {
      'page.hbs': '{{! a }}\n{{#> base}}b{{/base}}\n',
      'layout.hbs': '<p>{{#> slot}}{{/slot}}</p>',
    },
  );
  assert.match(
    (await namesOf(app, 'page.hbs')).warnings[0],
    /:2:1: "base" always renders its fallback/,
  );
  assert.deepEqual((await namesOf(app, 'layout.hbs')).warnings, []);
});

test('takes an included script as text', async () => {
  const app = application({}, { 'a.njk': '{% include "b.js" %}', 'b.js': 'const c = {{ d }};' });
  assert.deepEqual(await namesOf(app, 'a.njk'), { names: '', warnings: [] });
});

test('does not list the folder of all ingredients', async (t) => {
  const app = application(
    {
      a: { 'a.njk': '{% include "../b/b.njk" %}{% include "./row.njk" %}', 'row.njk': '' },
      b: { 'b.njk': '' },
    },
    { 'home.njk': '{% include "ui/a" %}' },
    { roux: { entryPoints: { nunjucks: '{name}.njk' } } },
  );
  const { mock } = t.mock.method(fs, 'readdirSync');
  assert.equal((await namesOf(app, 'home.njk')).names, 'b a');
  const listed = mock.calls.map((call) => path.basename(call.arguments[0]));
  assert.ok(listed.includes('a') && !listed.includes('ui'), listed.join());
});

test('warns through process.emitWarning by default', async (t) => {
  const { mock } = t.mock.method(process, 'emitWarning', () => {});
  await ingredientsOf(path.join(application({}, { 'a.hbs': '{{> (kind)}}' }), 'a.hbs'));
  assert.match(mock.calls[0].arguments[0], /a\.hbs:1:1: The name in `\{\{> \(kind\)\}\}`/);
});

test('refuses bad arguments, and a file that is missing or not a template', async () => {
  assert.throws(() => ingredientsOf(1), /`files`/);
  assert.throws(() => ingredientsOf([], { onWarning: true }), /config\.onWarning/);
  assert.deepEqual(await ingredientsOf([]), []);
  const app = application({}, { 'a.js': '' });
  await assert.rejects(namesOf(app, 'gone.hbs'), /gone\.hbs:1:1: It cannot be read: ENOENT/);
  await assert.rejects(namesOf(app, 'a.js'), /a\.js:1:1: It is not a template/);
});
