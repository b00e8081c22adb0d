// What is particular to each engine.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const nunjucks = require('nunjucks');
const { rouxLoader } = require('roux/nunjucks');
const { registerTwig } = require('roux/twig');
const { library } = require('../support/languages');
const { run } = require('../support/run');
const { get, listen } = require('../support/serve');
const { installed, link, ROOT, tree, write } = require('../support/tree');

const errorsOf = async (ui) =>
  Object.fromEntries(
    (await ui.render()).map((it) => [
      it.ingredientPath.slice(3),
      it.error?.replaceAll(path.sep, '/'),
    ]),
  );

describe('previews', () => {
  test('an unknown Twig filter is not blamed on an optional include before it', async () => {
    const source = '{% include "./b.twig" ignore missing %}\n{{ 1|nope }}';
    const ui = library({ entryPoints: { twig: 'a.twig' } }, { a: { 'a.twig': source } });
    assert.match((await errorsOf(ui)).a, /a\.twig:2:1.*Unable to find filter nope/);
  });

  test('Handlebars: options, and a setup that also runs in an application', async () => {
    const ui = library(
      { templates: { handlebars: { options: { noEscape: true }, setup: './setup.js' } } },
      { a: { 'index.hbs': '{{tag}}{{mine}}{{> dot}}' } },
      {
        'setup.js': `module.exports = (it) => { it.registerHelper({ tag: () => '<', mine: () => '?' }); it.registerPartial('dot', '.'); };`,
      },
    );
    assert.deepEqual(await ui.html(), { a: '<?.' });
    const handlebars = require('handlebars').create();
    handlebars.registerHelper('mine', () => 'M');
    require('roux/handlebars').registerPartials(handlebars, '{{> ui/a}}', { from: ui.path });
    assert.equal(handlebars.compile('{{> ui/a}}')(), '&lt;M.');
  });

  test('Nunjucks: layouts, macros, options, custom tags and async filters', async () => {
    const setup = `
      const { runtime } = require('nunjucks');
      module.exports = async (env) => {
        env.addFilter('later', (text, done) => setTimeout(done, 5, null, text), true);
        env.addExtension('box', {
          tags: ['box'],
          parse(parser, nodes) {
            parser.advanceAfterBlockEnd(parser.nextToken().value);
            const body = parser.parseUntilBlocks('endbox');
            parser.advanceAfterBlockEnd();
            return new nodes.CallExtension(this, 'run', null, [body]);
          },
          run: (_context, body) => new runtime.SafeString('[' + body() + ']'),
        });
      };`;
    const ui = library(
      {
        entryPoints: { nunjucks: 'index.njk', macro: 'macro.njk' },
        templates: { nunjucks: { setup: './setup.js', options: { trimBlocks: true } } },
      },
      {
        layout: { 'index.njk': '<main>{% block body %}\nbase{% endblock %}</main>' },
        tag: { 'macro.njk': '{% macro tag(text) %}<b>{{ text }}</b>{% endmacro %}' },
        page: {
          'index.njk':
            '{% extends "ui/layout" %}{% from "ui/tag/macro" import tag %}{% block body %}{{ super() }}{{ tag("<") }}{% endblock %}',
        },
        box: { 'index.njk': '{{ "x" | later }}{% box %}{% include "ui/layout" %}{% endbox %}' },
      },
      {
        'setup.js': setup,
        'node_modules/nunjucks': link(path.join(ROOT, 'node_modules/nunjucks')),
      },
    );
    assert.deepEqual(await ui.html(), {
      box: 'x[<main>base</main>]',
      layout: '<main>base</main>',
      page: '<main>base<b>&lt;</b></main>',
    });
    assert.deepEqual(await ui.problems(), []);
  });

  test('Twig: embeds, macros, functions, bare names and options', async () => {
    const ui = library(
      {
        entryPoints: { twig: '{name}.html.twig' },
        templates: { twig: { options: { autoescape: true } } },
      },
      {
        box: { 'box.html.twig': '[{% block body %}{{ text }}{% endblock %}]' },
        embed: {
          'embed.html.twig':
            '{% embed "ui/box" %}{% block body %}{% include "part.twig" %}{% endblock %}{% endembed %}',
          'part.twig': 'part',
        },
        child: {
          'child.html.twig':
            '{% extends "ui/box" %}{% block body %}{% from "./m.twig" import b %}{{ b(1) }}{% endblock %}',
          'm.twig': '{% macro b(x) %}<b>{{ x }}</b>{% endmacro %}',
        },
        calls: {
          'calls.html.twig': '{{ include("ui/box", { text: "<" }) }}{{ source("./x.svg") | raw }}',
          'x.svg': '{{ svg',
        },
      },
    );
    assert.deepEqual(await ui.html(), {
      box: '[]',
      calls: '[&lt;]{{ svg',
      child: '[<b>1</b>]',
      embed: '[part]',
    });
    assert.deepEqual(await ui.problems(), []);
  });

  for (const [id, importing, call] of [
    ['nunjucks', '{% from "./m" import m %}', 'm()'],
    ['twig', '{% import "./m" as all %}', 'all.m()'],
  ]) {
    test(`${id}: an error has the line of its tag, wherever that is`, async () => {
      const main = `index.${id}`;
      const macro = { [`m.${id}`]: '{% macro m() %}{% include "./inner" %}{% endmacro %}' };
      const ui = library(
        { entryPoints: { [id]: main } },
        {
          condition: { [main]: '{{ 1 }}\n{% if 1 | nope %}\n{% endif %}' },
          inMacro: {
            ...macro,
            [main]: `${importing}{{ ${call} }}\n{{ 1 }}`,
            [`inner.${id}`]: '\r\n\r\n{{ 1 | nope }}\r\n{{ 2 }}',
          },
          afterMacro: {
            ...macro,
            [main]: `${importing}\n{{ ${call} | nope }}`,
            [`inner.${id}`]: '{% if 1 %}{{ 1 }}{% endif %}',
          },
          syntax: {
            ...macro,
            [main]: `${importing}{{ ${call} }}`,
            [`inner.${id}`]: '{% if 1 %}\n{{ 1 }}\n{% nope %}\n{% endif %}',
          },
          syntaxAtTop: { [main]: '\n{{ 1 1 ) }}' },
          parent: { [main]: '\n{% extends "./gone" %}' },
          endless: { [main]: '\n{% include "ui/endless" %}' },
        },
      );
      const errors = await errorsOf(ui);
      assert.match(errors.condition, /^condition\/index\.\w+:2:1: .*filter.* nope$/);
      assert.match(errors.inMacro, /^inMacro\/inner\.\w+:3:1: .*filter.* nope$/);
      assert.match(errors.afterMacro, /^afterMacro\/index\.\w+:2:1: .*filter.* nope$/);
      assert.match(errors.syntax, /^syntax\/inner\.\w+:3:1: .*nope/);
      assert.match(errors.syntaxAtTop, /^syntaxAtTop\/index\.\w+:2:1: /);
      assert.match(
        errors.parent,
        /^parent\/index\.\w+:2:1: The template ".\/gone" could not be found\.$/,
      );
      assert.match(errors.endless, /^endless\/index\.\w+.*call stack/);
    });

    test(`${id}: a template that changes its data does not change the next render's`, async () => {
      const push = id === 'twig' ? '{% do items.push(1) %}' : '{% set _ = items.push(1) %}';
      const ui = library(
        { entryPoints: { [id]: 'index.html' }, examples: { data: '*.json' } },
        {
          a: { 'index.html': `${push}{{ items | length }}`, 'x.json': { items: [] } },
        },
      );
      assert.deepEqual(await ui.html(), { a: '1', 'a:x': '1' });
    });

    test(`${id}: a broken setup is named`, async () => {
      const ui = library(
        { entryPoints: { [id]: 'index.html' }, templates: { [id]: { setup: 'setup.js' } } },
        { a: { 'index.html': '' } },
      );
      assert.match(
        (await errorsOf(ui)).a,
        /^package\.json: "roux\.templates\.\w+\.setup" names .*no such file/,
      );
      assert.deepEqual(await ui.problems(), ['error unresolved package.json:1']);
      write(ui.path, { 'setup.js': 'exports.filters = {};' });
      assert.match((await errorsOf(ui)).a, /^setup\.js: .* has to be a function/);
      write(ui.path, { 'setup.js': 'module.exports = () => {\n  throw new Error("No");\n};' });
      assert.match((await errorsOf(ui)).a, /^setup\.js:2:9: No$/);
    });

    test(`${id}: without the engine, check works and render names the package`, async () => {
      const ui = library(
        { entryPoints: { [id]: 'index.html' } },
        { a: { 'index.html': '{% include "ui/b" %}' }, b: { 'index.html': '' } },
      );
      // A copy of roux, beside every package but the engine.
      const folder = tree({ 'package.json': require('../../package.json') });
      fs.cpSync(path.join(ROOT, 'dist'), path.join(folder, 'dist'), { recursive: true });
      for (const name of Object.keys(require('../../package.json').dependencies))
        write(folder, { [`node_modules/${name}`]: link(path.join(ROOT, 'node_modules', name)) });
      const roux = (command) =>
        run(process.execPath, [path.join(folder, 'dist/cli/main.js'), command], { cwd: ui.path });
      assert.equal((await roux('check')).stderr, 'No problems.\n');
      assert.match((await roux('render')).stderr, new RegExp(`npm install --save-dev ${id}`));
    });
  }

  test('a .njk file that is declared as Handlebars is a warning, whatever is in it', async () => {
    const ui = library(
      { entryPoints: { handlebars: 'index.njk' } },
      { a: { 'index.njk': '{{ a | b("c") }}' } },
    );
    assert.deepEqual(await ui.problems(), ['warning unread-file a/index.njk:1']);
    assert.match((await ui.run('check')).stdout, /declare it as "nunjucks"/);
  });
});

/** An application with views of its own, and two pantries that define the same filter. */
function application(id, extension, addFilter) {
  const roux = {
    entryPoints: { [id]: `index.${extension}` },
    templates: { [id]: { setup: './setup.js' } },
  };
  const main = `index.${extension}`;
  return tree({
    ...installed(
      'ui',
      {
        layout: {
          [main]: `{% block a %}a{% endblock %}{% include "./part.${extension}" %}{{ 1 | mine }}{{ 1 | theirs }}`,
          [`part.${extension}`]: '{% include "kit/dot" %}',
        },
        any: { [main]: '{% include name %}' },
      },
      { roux },
    ),
    'node_modules/ui/setup.js': `module.exports = (it) => { it.${addFilter}('mine', () => '?'); it.${addFilter}('theirs', () => 'T'); };`,
    ...Object.fromEntries(
      Object.entries(
        installed('kit', { dot: { [main]: '.' } }, { roux: { entryPoints: roux.entryPoints } }),
      ).map(([name, text]) => [`node_modules/ui/${name}`, text]),
    ),
    [`views/home.${extension}`]: `{% extends "ui/layout" %}{% block a %}{% include "./own.${extension}" %}{% endblock %}`,
    [`views/own.${extension}`]: 'own',
    'secret.txt': 'secret',
  });
}

describe('roux/nunjucks', () => {
  for (const order of ['first', 'last']) {
    test(`as the ${order} loader, it serves pantries and leaves the application its own`, () => {
      const app = application('nunjucks', 'njk', 'addFilter');
      const loaders = [
        rouxLoader({ from: app }),
        new nunjucks.FileSystemLoader(path.join(app, 'views')),
      ];
      const env = new nunjucks.Environment(order === 'first' ? loaders : loaders.reverse());
      env.addFilter('mine', () => 'M');
      assert.equal(env.render('home.njk'), 'own.MT');
      assert.equal(env.render('ui/layout'), 'a.MT');
      for (const name of ['../../../secret.txt', path.join(app, 'secret.txt')]) {
        assert.throws(() => env.render('ui/any', { name }), /template not found/);
        assert.throws(() => env.render(name), /template not found/);
      }
      assert.throws(
        () => env.renderString('{% include "ui/layout/part" %}'),
        /names a private file/,
      );
    });
  }

  test('it sees an edit with noCache, or after invalidateCache', () => {
    const ui = library(
      { entryPoints: { nunjucks: 'index.njk' } },
      { a: { 'index.njk': '{% include "./b" ignore missing %}' } },
    );
    const [cached, uncached] = [false, true].map(
      (noCache) => new nunjucks.Environment(rouxLoader({ pantries: { ui: ui.path }, noCache })),
    );
    const rendered = () => [cached, uncached].map((env) => env.render('ui/a'));
    assert.deepEqual(rendered(), ['', '']);
    write(ui.path, { 'a/b.njk': 'b' });
    assert.deepEqual(rendered(), ['', 'b']);
    cached.invalidateCache();
    assert.deepEqual(rendered(), ['b', 'b']);
  });

  test("rouxAsset works in a pantry's macro, and can be given to the application's views", () => {
    const ui = library(
      { entryPoints: { macro: 'macro.njk' } },
      { a: { 'macro.njk': '{% macro a(x) %}{{ rouxAsset("ui/a/assets/" + x) }}{% endmacro %}' } },
    );
    const loader = () => rouxLoader({ pantries: { ui: ui.path } });
    const source = '{% from "ui/a/macro" import a %}{{ a("x y.svg") }}';
    assert.equal(new nunjucks.Environment(loader()).renderString(source), '/ui/a/assets/x%20y.svg');
    const env = new nunjucks.Environment([]).addGlobal('rouxAsset', loader().rouxAsset);
    assert.equal(env.renderString('{{ rouxAsset("ui/a/assets/x") }}'), '/ui/a/assets/x');
    assert.throws(() => rouxLoader({ assetBase: 1 }), /config\.assetBase/);
  });
});

describe('roux/twig', () => {
  test('it serves pantries, and leaves the application its own', async () => {
    const app = application('twig', 'twig', 'extendFilter');
    const Twig = require('twig').factory();
    Twig.extendFilter('mine', () => 'M');
    registerTwig(Twig, { from: app });
    const options = { async: false, rethrow: true };
    const render = (params, data) => String(Twig.twig({ ...options, ...params }).render(data));
    const home = path.join(app, 'views/home.twig');
    const settings = { views: path.dirname(home) };
    assert.equal(
      await require('node:util').promisify(Twig.renderFile)(home, { settings }),
      'own.MT',
    );
    assert.equal(render({ path: 'ui/layout' }), 'a.MT');
    assert.equal(render({ data: '{% include "ui/layout" %}', allowInlineIncludes: true }), 'a.MT');
    assert.throws(() => render({ data: '{% include "ui/layout/part" %}' }), /names a private file/);
  });

  test('in Express, with the options of the docs, an error is a 500', async (t) => {
    const views = tree({ 'a.twig': '{% include "ui/a" %}', 'b.twig': '{% include "ui/a/part" %}' });
    const ui = library(
      { entryPoints: { twig: 'index.twig' } },
      { a: { 'index.twig': 'a', 'part.twig': '' } },
    );
    const Twig = require('twig').factory();
    registerTwig(Twig, { pantries: { ui: ui.path } });
    const app = require('express')()
      .engine('twig', Twig.renderFile)
      .set('views', views)
      .set('env', 'test');
    app.set('twig options', { rethrow: true, allowAsync: true });
    const url = await listen(
      t,
      app.use((request, response) => response.render(`${request.url.slice(1)}.twig`)),
    );
    assert.deepEqual([(await get(url, '/b')).status, (await get(url, '/a')).body], [500, 'a']);
  });

  test('it sees an edit when the cache is off, and a second call replaces the config', () => {
    const Twig = require('twig').factory();
    Twig.cache(false);
    const render = () =>
      String(Twig.twig({ data: '{% include "ui/a" %}', rethrow: true }).render());
    for (const text of ['one', 'two']) {
      const ui = library(
        { entryPoints: { twig: 'index.twig' } },
        { a: { 'index.twig': `\uFEFF${text}` } },
      );
      registerTwig(Twig, { pantries: { ui: ui.path } });
      assert.equal(render(), text);
      write(ui.path, { 'a/index.twig': '{% include "./b" %}', 'a/b.twig': 'edited' });
      assert.equal(render(), 'edited');
    }
    assert.throws(() => registerTwig({}), /`Twig` must be/);
  });
});
