const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');
const { rouxPlugin } = require('roux/vite');
const { fixtureApp, eventually } = require('../support/app');
const { browserTest } = require('../support/browser');
const { inNewProcess } = require('../support/run');
const { bundlers, runBundle, saveWatched } = require('../support/bundlers');
const { tree, write, link, under, ingredients, installed } = require('../support/tree');

const PAGE = '<button class="button"></button><script type="module" src="main.js"></script>';

async function serve(root, t, vite = 'vite', options = {}) {
  const { createServer } = await import(vite);
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [rouxPlugin()],
    server: { host: '127.0.0.1', port: 0 },
    ...options,
  });
  t.after(() => server.close());
  return (await server.listen()).resolvedUrls.local[0];
}

function linkedApp(files) {
  const root = tree({
    'ui/package.json': { name: 'ui', roux: { pantryRoot: 'src' } },
    'ui/src/': '',
    ...under('app', { 'node_modules/ui': link('../../ui'), 'index.html': PAGE, ...files }),
  });
  return { app: path.join(root, 'app'), src: path.join(root, 'ui/src') };
}

browserTest('the dev server runs CommonJS and Sass from installed pantries', async (page, t) => {
  const app = fixtureApp({
    'index.html': PAGE,
    'main.js': `import dismissible from '@acme/ui/alert';
      import { mountProduct } from '@acme/shop/product';
      import '@acme/ui/button?entry=sass';
      document.title = [typeof dismissible, typeof mountProduct].join();`,
  });
  await page.goto(await serve(app, t));
  await page.waitForFunction(() => document.title === 'function,function');
  assert.equal(
    await page.$eval('button', (button) => getComputedStyle(button).backgroundColor),
    'rgb(36, 80, 201)',
  );
});

browserTest(
  'the dev server sees a new ingredient and an edit in a linked pantry',
  async (page, t) => {
    const { app, src } = linkedApp({
      'main.js': "import title from 'ui/late'; document.title = title;",
    });
    await page.goto(await serve(app, t));
    await page.waitForSelector('vite-error-overlay', { state: 'attached' });
    for (const title of ['first', 'second']) {
      await delay(500);
      write(src, ingredients({ late: { 'index.js': `export default '${title}';` } }));
      await page.waitForFunction((expected) => document.title === expected, title);
    }
    assert.equal(await page.title(), 'second');
  },
);

test('a private Sass path fails the build, with the importer', async () => {
  const app = tree({
    ...installed('ui', { a: { '_b.scss': '' } }),
    'main.js': "import './main.scss';",
    'main.scss': '@use "ui/a/b";',
  });
  await assert.rejects(
    bundlers.vite.build(app),
    /private file of "ui\/a"[^]*Imported from .*main\.scss/,
  );
});

test('a watching build sees a Sass ingredient that is added after it failed', async (t) => {
  const { app, src } = linkedApp({
    'main.js': "import './main.scss';",
    'main.scss': '@use "ui/late";',
  });
  const ends = [];
  t.after(await bundlers.vite.watch(app, (error) => ends.push(error)));
  await eventually(() => ends[0]);
  const late = ingredients({ late: { 'index.scss': '.late { top: 0 }' } });
  await saveWatched('vite', src, late, () => !ends.at(-1));
  assert.match(fs.readFileSync(path.join(app, 'dist/main.css'), 'utf8'), /\.late/);
});

test('Vite 5 is told the version that it takes', async () => {
  const { resolveConfig } = await import('vite-5');
  const config = { configFile: false, plugins: [rouxPlugin()] };
  await assert.rejects(resolveConfig(config, 'build'), /needs Vite 6 or later/);
});

const IN_SRC = { roux: { pantryRoot: 'src' } };
const STYLED = {
  a: { 'index.js': "import 'ui/b?entry=sass'; export default 'from a';" },
  b: { 'index.scss': '.button { color: rgb(1, 2, 3) }' },
  icon: {
    'assets/x.svg': '<svg id="x"/>',
    'assets/y.svg': '<svg id="y"/>',
    'assets/z.svg': '<svg id="z"/>',
  },
  sum: { 'index.js': "export { default } from 'ui/term';" },
  term: { 'index.js': "export default 'in a worker';" },
};

/** In a process of its own, since the plugin hooks Node there. */
async function loadOnServer({ vite, root }) {
  const server = await (
    await import(vite)
  ).createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [require('roux/vite').rouxPlugin()],
    server: { middlewareMode: true, ws: false, watch: null },
    optimizeDeps: { noDiscovery: true },
  });
  const { result } = await server.ssrLoadModule('/main.js');
  await server.close();
  return result;
}

for (const vite of ['vite', 'vite-7', 'vite-6']) {
  describe(vite, () => {
    test('Sass keeps its configuration, its @import scope, its url() and its aliases', async () => {
      const app = tree({
        ...installed(
          'ui',
          {
            logo: {
              'index.scss':
                '$size: 1px !default; .logo { width: $size; background: url(assets/x.svg) }',
              'assets/x.svg': '<svg id="found"/>',
            },
            old: { 'index.scss': '.old { width: $global }' },
            card: { 'index.scss': '.card { top: 0 }' },
          },
          { roux: { pantryRoot: 'src' } },
        ),
        'stub.scss': '.stub { top: 0 }',
        'main.scss':
          '@use "kit/logo" with ($size: 7px); @use "ui/card"; $global: 9px; @import "ui/old";',
        'main.js':
          "import css from './main.scss?inline'; import card from 'ui/old/index.scss?raw'; globalThis.result = css + card;",
      });
      await bundlers[vite].build(app, {
        alias: { kit: 'ui', 'ui/card': path.join(app, 'stub.scss') },
        // Such an importer would take any `file:` URL, and rebase nothing.
        scss: { importers: [{ findFileUrl: () => null }] },
      });
      assert.match(
        runBundle(app),
        /\.logo\{(?=.*found)(?=.*width:7px).*?\}\.stub\{top:0\}\.old\{width:9px\}.*\$global/s,
      );
    });

    test('a build takes ingredient paths in a worker, url() and new URL()', async () => {
      const root = tree({
        ...installed('ui', STYLED, IN_SRC),
        'index.html': PAGE,
        'main.js': `import './main.css'; import './main.scss';
          new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
          document.title = new URL('ui/icon/assets/x.svg', import.meta.url);`,
        'main.css': 'a { background: url(ui/icon/assets/y.svg#part) }',
        'main.scss': '@use "parts/p";',
        'parts/_p.scss': 'p { background: url("ui/icon/assets/z.svg") }',
        'worker.js': "import sum from 'ui/sum'; postMessage(sum);",
      });
      const options = { configFile: false, logLevel: 'silent', build: { assetsInlineLimit: 0 } };
      await (await import(vite)).build({ ...options, root, plugins: [rouxPlugin()] });

      const folder = path.join(root, 'dist/assets');
      const nameOf = (pattern) => fs.readdirSync(folder).find((name) => pattern.test(name));
      const read = (pattern) => fs.readFileSync(path.join(folder, nameOf(pattern)), 'utf8');
      assert.match(read(/^worker/), /in a worker/);
      assert.ok(read(/^index.*js$/).includes(nameOf(/^x-/)));
      assert.ok(read(/css$/).includes(`${nameOf(/^y-/)}#part`));
      assert.ok(read(/css$/).includes(nameOf(/^z-/)));
    });

    browserTest('the dev server runs an installed script that imports styles', async (page, t) => {
      const app = tree({
        ...installed('ui', STYLED, IN_SRC),
        'package.json': { name: 'app' },
        'index.html': PAGE,
        'main.js': `import a from 'ui/a';
          const svg = await (await fetch(new URL('ui/icon/assets/x.svg', import.meta.url))).text();
          document.title = [a, getComputedStyle(document.querySelector('button')).color, /id=.x/.test(svg)];`,
      });
      await page.goto(await serve(app, t, vite));
      await page.waitForFunction(() => document.title);
      assert.equal(await page.title(), 'from a,rgb(1, 2, 3),true');
    });

    browserTest('optimizeDeps.include lets the dev server run linked CommonJS', async (page, t) => {
      const { app, src } = linkedApp({
        'package.json': { name: 'app' },
        'main.js': "import a from 'ui/a'; document.title = a;",
      });
      write(
        src,
        ingredients({
          a: { 'index.js': "module.exports = require('ui/b');" },
          b: { 'index.js': "module.exports = 'from b';" },
        }),
      );
      await page.goto(
        await serve(app, t, vite, { optimizeDeps: { include: ['ui/a'], noDiscovery: true } }),
      );
      await page.waitForFunction(() => document.title);
      assert.equal(await page.title(), 'from b');
    });

    test('SSR runs installed ingredients, CommonJS and ES, that use each other', async () => {
      const root = tree({
        ...installed(
          'ui',
          {
            a: { 'index.js': "module.exports = 'a' + require('ui/b').b;" },
            b: { 'index.js': "exports.b = 'b';" },
          },
          IN_SRC,
        ),
        ...installed(
          'kit',
          { c: { 'index.js': "export { b as c } from 'ui/b';" } },
          { type: 'module' },
        ),
        'main.js': `import a from 'ui/a'; import { b } from 'ui/b'; import { c } from 'kit/c';
          export const result = [a, b, c].join();`,
      });
      assert.equal(inNewProcess(loadOnServer, { vite, root }), 'ab,b,b');

      const options = { configFile: false, logLevel: 'silent', build: { ssr: 'main.js' } };
      await (await import(vite)).build({ ...options, root, plugins: [rouxPlugin()] });
      assert.equal(
        (await import(pathToFileURL(path.join(root, 'dist/main.mjs')))).result,
        'ab,b,b',
      );
    });
  });
}
