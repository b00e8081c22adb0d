// `import "./home.hbs?ingredients"`, in any bundler.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const { eventually } = require('../../support/app');
const { application } = require('../../support/application');
const { browserTest } = require('../../support/browser');
const { bundlers, readBundle, runBundle, saveWatched } = require('../../support/bundlers');
const { installed, link, under, write } = require('../../support/tree');

const styled = (name, more = '') =>
  `@use "ui/tokens"; ${more} .${name} { color: tokens.$ink; --${name}: 1 }`;
const UI = {
  tokens: { 'index.scss': '$ink: red; .tokens { top: 0 }' },
  icon: { 'index.hbs': '', 'index.scss': styled('icon'), 'index.js': 'module.exports = "icon";' },
  button: {
    'index.hbs': '{{> ui/icon}}',
    'index.njk': '{% include "ui/badge" %}',
    'index.scss': styled('button', '@use "ui/icon";'),
    'index.js': 'globalThis.count = (globalThis.count ?? 0) + 1; export const name = "button";',
  },
  badge: { 'index.hbs': '', 'index.njk': '', 'index.scss': styled('badge') },
  card: {
    'index.hbs': '',
    'index.scss': styled('card'),
    'index.js': 'export const name = "card-script";',
  },
};
const mainFor = (view) => `import parts from "./views/${view}?ingredients";
  globalThis.result = Object.entries(parts).map(([id, it]) => id + "=" + (it.name ?? it.default)).join(" ");`;

const appWith = (files, manifest) =>
  application(
    UI,
    { 'main.js': mainFor('home.hbs'), ...files },
    { roux: { entryPoints: { nunjucks: 'index.njk' } }, manifest },
  );

const classesIn = (app) =>
  Array.from(
    fs
      .readFileSync(path.join(app, 'dist/main.css'), 'utf8')
      .replace(/\/\*[^]*?\*\//g, '')
      .matchAll(/\.([a-z]+) ?\{/g),
    ([, name]) => name,
  ).join(' ');

function describeIngredients(name) {
  const { build, watch } = bundlers[name];
  const options = { withStyles: true };

  describe(`${name}: ?ingredients`, () => {
    test("loads a page's styles and scripts, each once, and no others", async () => {
      const app = appWith({
        'views/home.hbs': '{{#> main}}{{> ui/button}}{{> ui/button}}{{/main}}',
        'views/layouts/main.hbs': '{{> ui/badge}}{{> @partial-block}}',
      });
      await build(app, options);
      assert.equal(runBundle(app), 'ui/icon=icon ui/button=button');
      assert.equal(classesIn(app), 'tokens badge icon button');
      assert.doesNotMatch(readBundle(app), /card-script/);
    });

    test('takes Nunjucks in .html, and keeps a bare import in an application without side effects', async () => {
      const files = {
        'main.js': 'import "./a.html?ingredients"; globalThis.result = globalThis.count;',
        'a.html': '{% include "ui/button" %}',
      };
      const app = appWith(files, { sideEffects: ['./main.js'] });
      await build(app, options);
      assert.deepEqual([runBundle(app), classesIn(app)], [1, 'tokens badge icon button']);
    });

    test('reaches a linked pantry that only another depends on, and imports plain CSS without Sass', async () => {
      const deep = {
        dot: {
          'index.hbs': '',
          'index.css': '.dot { top: 0 }',
          'index.js': 'export const name = "dot";',
        },
      };
      const roux = { entryPoints: { sass: 'index.css' } };
      const app = appWith({
        'views/home.hbs': '{{> kit/tag}}',
        ...under(
          'store',
          installed(
            'kit',
            { tag: { 'index.hbs': '{{> deep/dot}}', 'index.css': '.tag { top: 1px }' } },
            { roux },
          ),
        ),
        ...under('store', installed('deep', deep, { roux })),
      });
      write(app, { 'node_modules/kit': link(path.join(app, 'store/node_modules/kit')) });
      await build(app, options);
      assert.deepEqual([runBundle(app), classesIn(app)], ['deep/dot=dot', 'dot tag']);
      assert.ok(!fs.existsSync(path.join(app, 'node_modules/.cache/roux')));
    });

    test('names a computed include in a warning', async () => {
      const app = appWith({ 'views/home.hbs': '\n{{> (kind)}}' });
      const warnings = [];
      await build(app, { ...options, onWarning: (text) => warnings.push(text) });
      assert.match(warnings.join(), /home\.hbs:2:1: The name in `\{\{> \(kind\)\}\}` is computed/);
      assert.equal(runBundle(app), '');
    });

    test('fails for a misspelt ingredient, and for a missing template', async () => {
      const app = appWith({ 'views/home.hbs': '{{> nav}}', 'views/nav.hbs': '\n{{> ui/buton}}' });
      await assert.rejects(
        build(app, options),
        /nav\.hbs:2:1: "ui\/buton" cannot be resolved.*Did you mean "button"\?/,
      );
      await assert.rejects(build(appWith({}), options), /resolve.*home\.hbs/);
    });

    test('in watch mode, follows the edits of an included template', async (t) => {
      const app = appWith({ 'views/home.hbs': '{{> nav}}', 'views/nav.hbs': '{{> ui/crad}}' });
      let last;
      t.after(
        await watch(
          app,
          (error) => (last = error ? 'failed' : `${runBundle(app)}, ${classesIn(app)}`),
          options,
        ),
      );
      await eventually(() => last === 'failed');
      const save = (files, expected) => saveWatched(name, app, files, () => last === expected);
      await save({ 'views/nav.hbs': '{{> ui/card}}' }, 'ui/card=card-script, tokens card');
      await save({ 'views/nav.hbs': '{{> ui/icon}}' }, 'ui/icon=icon, tokens icon');
    });
  });
}

/** `logged` gets the server's warnings and errors, and `warnings` only the former. */
async function devServerFor(t, vite, root, options) {
  const { createServer, createLogger } = await import(vite);
  const [logged, warnings] = [[], []];
  const customLogger = {
    ...createLogger('silent'),
    warn: (text) => [logged, warnings].forEach((each) => each.push(text)),
    error: (text) => logged.push(text),
  };
  const plugins = [require('roux/vite').rouxPlugin()];
  const server = await createServer({
    root,
    configFile: false,
    customLogger,
    plugins,
    server: options,
  });
  t.after(() => server.close());
  return { server, logged, warnings };
}

function describeDevServer(vite) {
  const deep = { dot: { 'index.hbs': '', 'index.js': 'module.exports = "dot";' } };
  const kit = {
    tag: { 'index.hbs': '{{> deep/dot}}' },
    wrap: {
      'index.hbs': '',
      'index.js': 'import icon from "ui/icon"; export const name = `(${icon})`;',
    },
  };

  browserTest(
    `${vite}: the dev server pre-bundles the scripts of ?ingredients, and follows edits`,
    async (page, t) => {
      const app = appWith({
        'index.html': '<script type="module" src="/main.js"></script>',
        'views/home.hbs': '{{> ui/icon}}{{> nav}}',
        'views/nav.hbs': '',
        ...installed('kit', kit),
        ...under('node_modules/kit', installed('deep', deep)),
      });
      const { server, logged } = await devServerFor(t, vite, app, { host: '127.0.0.1', port: 0 });
      await server.listen();
      const shows = (text) => page.waitForFunction((it) => globalThis.result === it, text);
      const save = async (files, text) => {
        await delay(300);
        write(app, files);
        await shows(text);
      };

      await page.goto(server.resolvedUrls.local[0]);
      await shows('ui/icon=icon');
      await save({ 'views/nav.hbs': '{{> kit/wrap}}' }, 'ui/icon=icon kit/wrap=(icon)');
      await save({ 'views/nav.hbs': '{{> kit/tag}}' }, 'ui/icon=icon deep/dot=dot');
      assert.deepEqual(logged, []);
      await save({ 'views/nav.hbs': '{{> later}}' }, 'ui/icon=icon');
      await save(
        { 'views/partials/later.hbs': '{{> ui/card}}' },
        'ui/icon=icon ui/card=card-script',
      );
    },
  );
}

module.exports = { describeIngredients, describeDevServer, devServerFor };
