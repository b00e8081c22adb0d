// The cases that every supported version of Vite has to pass.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { rouxPlugin } = require('roux/vite');
const { browserTest } = require('../../support/browser');
const { inNewProcess, run } = require('../../support/run');
const { bundlers, readBundle, runBundle } = require('../../support/bundlers');
const {
  tree,
  write,
  link,
  under,
  ingredients,
  installed,
  ODD_FOLDER,
} = require('../../support/tree');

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
  return server.listen();
}

const urlOf = (server) => server.resolvedUrls.local[0];

function linkedApp(files) {
  const root = tree({
    'ui/package.json': { name: 'ui', roux: { pantryRoot: 'src' } },
    'ui/src/': '',
    ...under('app', { 'node_modules/ui': link('../../ui'), 'index.html': PAGE, ...files }),
  });
  return { app: path.join(root, 'app'), src: path.join(root, 'ui/src') };
}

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

/** Runs in a new process, because the plugin adds a hook to Node. */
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

/** Runs in a new process, so that the warnings of Node, Sass and Rolldown are caught too. */
async function buildAndServe({ vite, root }) {
  const { build, createServer } = await import(vite);
  const options = () => ({
    root,
    configFile: false,
    logLevel: 'warn',
    plugins: [require('roux/vite').rouxPlugin()],
    optimizeDeps: { include: ['ui/sum'] },
    server: { middlewareMode: true, ws: false, watch: null },
    future: {
      removePluginHookHandleHotUpdate: 'warn',
      removePluginHookSsrArgument: 'warn',
      removeServerHot: 'warn',
      removeServerModuleGraph: 'warn',
    },
  });
  await build(options());
  const server = await createServer(options());
  const { client } = server.environments;
  for (const url of ['/main.js', '/main.scss']) await client.transformRequest(url);
  await client.waitForRequestsIdle();
  await server.close();
  console.log('done');
}

/** `vite` is the name under which that version is installed. */
function describeVite(vite) {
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
        // A file importer would load any `file:` URL itself, without rebasing `url()`.
        scss: { importers: [{ findFileUrl: () => null }] },
      });
      assert.match(
        runBundle(app),
        /\.logo\{(?=.*found)(?=.*width:7px).*?\}\.stub\{top:0\}\.old\{width:9px\}.*\$global/s,
      );
    });

    test('a build resolves ingredient paths in a worker, url() and new URL()', async () => {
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
      await page.goto(urlOf(await serve(app, t, vite)));
      await page.waitForFunction('document.title');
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
        urlOf(
          await serve(app, t, vite, { optimizeDeps: { include: ['ui/a'], noDiscovery: true } }),
        ),
      );
      await page.waitForFunction('document.title');
      assert.equal(await page.title(), 'from b');
    });

    browserTest("pre-bundling applies the pantry's browser field", async (page, t) => {
      const byName = {
        a: { 'index.js': 'throw 1;', 'web.js': "import 'ui/off'; export { default } from 'ui/b';" },
        b: { 'index.js': 'throw 1;', 'web.js': "module.exports = 'web';" },
        off: { 'index.js': 'throw 1;' },
      };
      const browser = {
        './src/a/index.js': './src/a/web.js',
        './src/b/index.js': './src/b/web.js',
        './src/off/index.js': false,
      };
      const app = tree({
        ...installed('ui', byName, { ...IN_SRC, browser }),
        'index.html': PAGE,
        'main.js': "import a from 'ui/a'; document.title = a;",
      });
      const optimizeDeps = { include: ['ui/a'], noDiscovery: true };
      await page.goto(urlOf(await serve(app, t, vite, { optimizeDeps })));
      await page.waitForFunction('document.title');
      assert.equal(await page.title(), 'web');
    });

    test('Sass and new URL() work in a folder with special characters', async () => {
      const folder = `${ODD_FOLDER} $1`;
      const files = {
        ...installed('ui', STYLED, IN_SRC),
        'main.scss': '@use "ui/b";',
        'main.js': `import css from './main.scss?inline';
          globalThis.result = css + new URL('ui/icon/assets/x.svg', import.meta.url);`,
      };
      const app = path.join(tree(under(folder, files)), folder);
      await bundlers[vite].build(app);
      assert.match(readBundle(app), /\.button.*data:.*id=.x/s);
    });

    test('new URL() in a string or in HTML is left unchanged', async () => {
      const text = "new URL('ui/icon/assets/x.svg', import.meta.url)";
      const app = tree({
        ...installed('ui', STYLED, IN_SRC),
        'main.js': `import './page.html'; globalThis.result = "${text}";`,
        'page.html': `<code>${text}</code>`,
      });
      await bundlers[vite].build(app);
      assert.equal(runBundle(app), text);
      assert.equal(fs.readFileSync(path.join(app, 'dist/page.html'), 'utf8').includes(text), true);
    });

    test('a build and the dev server print no warning, not even of a future deprecation', () => {
      const root = tree({
        ...installed('ui', STYLED, IN_SRC),
        'index.html': PAGE,
        'main.js': `import 'ui/a'; import './main.scss';
          document.title = new URL('ui/icon/assets/x.svg', import.meta.url);`,
        'main.scss': '@use "ui/b"; a { background: url(ui/icon/assets/y.svg) }',
      });
      const script = `(${buildAndServe})(${JSON.stringify({ vite, root })})`;
      const { status, stdout, stderr } = run(process.execPath, ['-e', script]);
      // Vite's own alias plugin reads the deprecated `options.ssr`, whichever alias it applies.
      const warnings = stderr.replace(/.*Used in plugin "alias"[^]*?\n\n/g, '');
      assert.deepEqual([status, stdout, warnings], [0, 'done\n', '']);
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

module.exports = { describeVite, serve, urlOf, linkedApp, PAGE };
