const assert = require('node:assert/strict');
const fs = require('node:fs');
const { SourceMap } = require('node:module');
const path = require('node:path');
const { describe, test } = require('node:test');
const vm = require('node:vm');
const express = require('express');
const { createPreview } = require('roux/preview');
const { shared } = require('../support/catalog');
const { listen, servePreview, oddPantry, serving, get } = require('../support/serve');
const { write, link, installed, tempFolder } = require('../support/tree');

const LABEL = { 'index.hbs': '<b>{{label}}</b>' };

describe('models', () => {
  const models = {
    CommonJS: 'module.exports = { label: require("./data.json").label };',
    'a promise': 'module.exports = new Promise((done) => setTimeout(done, 5, { label: "yes" }));',
    AMD: 'define(["ui/other"], function (other) { return { label: other }; });',
    'an ES module':
      'import fs from "node:fs"; export default JSON.parse(fs.readFileSync(new URL("data.json", import.meta.url)));',
    'named exports': 'export { default as label } from "ui/other";',
    'a package': 'module.exports = require("plain");',
  };
  const server = shared((t) => {
    const byName = Object.values(models).map((source, index) => [
      `forms/a${index}`,
      { ...LABEL, 'model.js': source, 'data.json': { label: 'yes' } },
    ]);
    return serving(
      t,
      { ...Object.fromEntries(byName), other: { 'index.js': 'module.exports = "yes";' } },
      { 'node_modules/plain/index.js': 'exports.label = "yes";' },
    );
  });
  for (const [index, kind] of Object.keys(models).entries()) {
    test(`a model from ${kind}`, async () => {
      const { body } = await server();
      assert.match(await body(`/forms/a${index}/preview`), /<b>yes<\/b>/);
    });
  }

  test('a file that the model reads is an input too', async (t) => {
    const reading = (call) => ({
      ...LABEL,
      'label.txt': 'old',
      'model.js': `const fs = require('fs');
      module.exports = Promise.resolve(fs.${call}(__dirname + '/label.txt', 'utf8')).then((label) => ({ label }));`,
    });
    const { body, folder } = await serving(t, {
      a: reading('readFileSync'),
      b: reading('promises.readFile'),
    });
    for (const name of ['a', 'b']) {
      assert.match(await body(`/${name}/preview`), /<b>old/);
      write(folder, { [`${name}/label.txt`]: 'new' });
      assert.match(await body(`/${name}/preview`), /<b>new/);
    }
  });

  test('the default is empty, and modelPath picks a part', async (t) => {
    const { ask, body } = await serving(t, {
      a: LABEL,
      b: { ...LABEL, 'model.js': 'exports.a = [{ label: "<i>" }];' },
    });
    assert.match(await body('/a/preview'), /<b><\/b>/);
    assert.match(await body('/b/preview?modelPath=a.0'), /<b>&lt;i&gt;<\/b>/);
    assert.equal((await ask('/b/preview?modelPath=a.1')).status, 404);
    assert.equal((await ask('/b/preview?modelPath=constructor')).status, 404);
  });
});

test('preview.hbs is the whole response, with its context over basePreviewModel', async (t) => {
  const custom = '{{site}} {{ingredientName}} {{hasStyles}} {{hasScript}} {{> ingredient model}}';
  const { body } = await serving(
    t,
    {
      'forms/a': {
        ...LABEL,
        'preview.hbs': custom,
        'index.scss': '',
        'model.js': 'exports.v = { label: "x" };',
      },
    },
    {},
    { basePreviewModel: { site: 'Acme', ingredientName: 'lost' } },
  );
  assert.equal(await body('/forms/a/preview?modelPath=v'), 'Acme forms/a true false <b>x</b>');
});

test('a partial may be named at run time', async (t) => {
  const { body } = await serving(t, {
    a: { 'index.hbs': '{{> (lookup . "kind")}}', 'model.js': 'exports.kind = "ui/b";' },
    b: { 'index.hbs': '[{{> ui/c}}]' },
    c: { 'index.hbs': 'deep' },
  });
  assert.match(await body('/a/preview'), /\[deep\]/);
});

test('helpers come from objects and modules', async (t) => {
  const pantry = oddPantry(
    { a: { 'index.hbs': '{{loud "a"}}{{twice "b"}}' } },
    { 'helpers.mjs': 'export const twice = (x) => x + x;' },
  );
  const helpers = [{ loud: (text) => text.toUpperCase() }, path.join(pantry.path, 'helpers.mjs')];
  assert.match(
    (await get(await servePreview(t, { ...pantry, helpers }), '/a/preview')).body,
    /^Abb$/m,
  );
  await assert.rejects(
    createPreview({ ...pantry, helpers: 'gone.js' }),
    /"gone.js" is neither a file/,
  );
});

describe('scripts and styles', () => {
  const scripts = {
    AMD: 'define(["require", "./two"], function (require, two) { return { n: two + require("ui/one") }; });',
    'named AMD': 'define("a", function (require, exports) { exports.n = require("./two") + 1; });',
    CommonJS: 'exports.n = require("./two") + require("ui/one");',
    UMD: '(function (f) { if (typeof define === "function" && define.amd) define(f); else if (typeof module) module.exports = f(); })(() => ({ n: 3 }));',
    'an ES module':
      'import two from "./two"; import one from "ui/one"; export const n = one + two, view = () => <p />;',
  };
  const server = shared((t) => {
    const byName = Object.values(scripts).map((source, index) => [
      `a${index}`,
      { 'index.js': source, 'two.js': 'define(() => 2);' },
    ]);
    return serving(t, {
      ...Object.fromEntries(byName),
      one: { 'index.js': 'module.exports = 1;' },
    });
  });
  for (const [index, kind] of Object.keys(scripts).entries()) {
    test(`${kind} leaves its exports in ingredientExports`, async () => {
      const code = await (await server()).body(`/a${index}/assets/index.js`);
      assert.equal(vm.runInNewContext(`${code}\ningredientExports.n`), 3);
    });
  }

  test('preview.js replaces index.js', async (t) => {
    const { body } = await serving(t, {
      a: {
        'index.js': 'define({ n: 1 });',
        'preview.js': 'require(["./index"], (a) => { globalThis.seen = a.n; });',
      },
    });
    assert.equal(
      vm.runInNewContext(`${await body('/a/assets/index.js')}\nseen + typeof ingredientExports`),
      '1undefined',
    );
  });

  test('both have source maps that lead to the line as written', async (t) => {
    const { body } = await serving(t, {
      a: {
        'index.js': 'define(() => {\n\n  return "needle";\n});',
        'index.scss': '\n\n.needle { top: 0 }',
      },
    });
    for (const [asset, source] of [
      ['index.js', 'a/index.js'],
      ['index.css', 'a/index.scss'],
    ]) {
      const code = await body(`/a/assets/${asset}`);
      const map = new SourceMap(
        JSON.parse(await body(`/a/assets/${/sourceMappingURL=(\S+)/.exec(code)[1]}`)),
      );
      const entry = map.findEntry(
        code.split('\n').findIndex((line) => line.includes('needle')),
        99,
      );
      assert.deepEqual([entry.originalSource, entry.originalLine], [source, 2]);
    }
  });

  test('a url() finds the assets of the ingredient that wrote it, under composition too', async (t) => {
    const urls =
      'url(x.svg), url("./assets/x.svg?v=1#id"), url(beside.svg), url(../beside.svg), url(/x.svg)';
    const child = { 'index.scss': `a { mask: ${urls} }`, 'assets/x.svg': 'svg', 'beside.svg': '' };
    const { body } = await serving(t, {
      child,
      parent: { 'index.scss': '@use "ui/child";', 'assets/x.svg': 'other' },
    });
    const urlsIn = async (name) => (await body(`/${name}/assets/index.css`)).match(/url\(.*\)/)[0];
    const beside = `url(../../@roux/files/${/files\/(\w+)/.exec(await urlsIn('child'))[1]}/beside.svg)`;
    const rest = `${beside}, url(../beside.svg), url(/x.svg)`;
    assert.equal(await urlsIn('child'), `url(x.svg), url("x.svg#id"), ${rest}`);
    const composed = '../../child/assets/x.svg';
    assert.equal(await urlsIn('parent'), `url(${composed}), url("${composed}#id"), ${rest}`);
  });

  test('Sass loads other pantries and plain packages', async (t) => {
    const { ask } = await serving(
      t,
      {
        a: {
          'index.scss':
            '@use "kit/logo"; @use "~grid/scss/grid"; @use "pkg:grid/scss/grid" as again;',
        },
      },
      {
        ...installed('kit', { logo: { 'index.scss': '.logo { top: 0 }' } }),
        'node_modules/grid/package.json': {},
        'node_modules/grid/scss/_grid.scss': '.grid { top: 0 }',
      },
    );
    const { body, headers } = await ask('/a/assets/index.css');
    assert.match(body, /\.logo[^]*\.grid/);
    assert.equal(headers['content-type'], 'text/css; charset=utf-8');
  });
});

describe('a broken file gives a 500 page with file, line and cause, and recovers', () => {
  const cases = [
    ['index.hbs', 'x\n{{#if}}{{/each}}', 'preview', /if doesn&#x27;t match each/],
    ['index.hbs', 'x\n{{> ui/gone}}', 'preview', /partial ui\/gone could not be found/],
    ['index.hbs', 'x\n{{> ui/valid/secret}}', 'preview', /private file/],
    ['row.hbs', 'x\n{{shout label}}', 'preview', /Missing helper/],
    ['model.js', '\nvar 1;', 'preview', /Unexpected token/],
    ['model.js', '\nnull.x;', 'preview', /Cannot read/],
    ['model.js', 'export default 1;\nthrow new Error("<late>");', 'preview', /&lt;late&gt;/],
    ['model.js', '\nmodule.exports = Promise.reject(new Error("refused"));', 'preview', /refused/],
    ['model.js', '\nrequire("./gone");', 'preview', /Cannot find module/],
    ['_part.scss', '\n.a { top: $gone }', 'assets/index.css', /Undefined variable/],
    ['index.js', '\nvar 1;', 'assets/index.js', /Expected identifier/],
    ['index.js', '\ndefine(["./gone"], () => {});', 'assets/index.js', /Could not resolve/],
    ['index.js', '\nimport "ui/valid";', 'assets/index.js', /Its entry points are handlebars/],
  ];
  const validFiles = (name) => ({
    'index.hbs': `{{> ui/${name}/row}}`,
    'row.hbs': '',
    'index.scss': '@use "part";',
    '_part.scss': '',
    'index.js': '',
    'model.js': '',
  });
  const server = shared((t) => {
    const byName = cases.map(([file, source], index) => [
      `a${index}`,
      { ...validFiles(`a${index}`), [file]: source },
    ]);
    return serving(t, { ...Object.fromEntries(byName), valid: LABEL });
  });
  for (const [index, [file, , route, cause]] of cases.entries()) {
    test(`${file}: ${cause.source}`, async () => {
      const { ask, folder } = await server();
      const name = `a${index}`;
      for (const { status, body } of [
        await ask(`/${name}/${route}`),
        await ask(`/${name}/preview`, { accept: 'text/html' }),
      ]) {
        assert.equal(status, 500);
        assert.ok(body.includes(`<code>${name}/${file}:2:`), body);
        assert.match(body, cause);
      }
      assert.deepEqual(
        [(await ask('/valid/preview')).status, (await ask(`/${name}/docs`)).status],
        [200, 200],
      );
      write(folder, { [`${name}/${file}`]: validFiles(name)[file] });
      assert.equal((await ask(`/${name}/${route}`)).status, 200);
    });
  }
});

test('only what is asked for is compiled, once for many requests, and again after an edit', async (t) => {
  const log = path.join(tempFolder(), 'models-run.txt');
  const counting = (name) =>
    `require("fs").appendFileSync(${JSON.stringify(log)}, "${name}"); module.exports = new Promise((done) => setTimeout(done, 20, { label: "${name}" }));`;
  const { body, folder } = await serving(t, {
    a: { ...LABEL, 'model.js': counting('a') },
    b: { ...LABEL, 'model.js': counting('b') },
  });
  await Promise.all([body('/'), body('/@roux/sidebar.js')]);
  const pages = await Promise.all(Array.from({ length: 50 }, () => body('/a/preview')));
  assert.ok(pages.every((page) => page.includes('<b>a</b>')));
  write(folder, { 'a/model.js': counting('c') });
  assert.match(await body('/a/preview'), /<b>c<\/b>/);
  assert.equal(fs.readFileSync(log, 'utf8'), 'ac');
});

test('ingredients come and go without a restart', async (t) => {
  const { ask, body, folder } = await serving(t, {
    a: { 'index.hbs': '{{#> ui/new/late}}fallback{{/ui/new/late}}' },
  });
  assert.match(await body('/a/preview'), /fallback/);
  assert.doesNotMatch(await body('/'), /late/);
  write(folder, { 'new/late/ingredient.md': 'Late.', 'new/late/index.hbs': 'arrived' });
  assert.match(await body('/a/preview'), /arrived/);
  assert.match(await body('/'), /new\/late\/docs/);
  fs.rmSync(path.join(folder, 'new'), { recursive: true });
  assert.doesNotMatch(await body('/'), /late/);
  assert.equal((await ask('/new/late/preview')).status, 404);
});

test('assets and static files are served, and no URL or link reaches any other', async (t) => {
  const files = {
    'assets/é x.svg': '<svg/>',
    'assets/alias.svg': link('é x.svg'),
    'static/deep/y.txt': 'y',
    'private.txt': 'SECRET',
    'assets/.env': 'SECRET',
    'assets/.git/config': 'SECRET',
    'assets/out.txt': link('../private.txt'),
    'assets/dot.txt': link('.env'),
    'assets/up': link('..'),
  };
  const { ask, body } = await serving(
    t,
    { a: files, b: { assets: link('../a'), static: link('..') } },
    { 'top.txt': 'SECRET' },
  );
  assert.equal((await ask('/a/assets/%C3%A9%20x.svg')).headers['content-type'], 'image/svg+xml');
  assert.deepEqual(
    [await body('/a/assets/alias.svg'), await body('/a/assets/static/deep/y.txt')],
    ['<svg/>', 'y'],
  );

  const inAssets = [
    '../private.txt',
    '%2e%2e/private.txt',
    '..%2fprivate.txt',
    '..%5cprivate.txt',
    'static/../../private.txt',
    '.env',
    '%2eenv',
    '.git/config',
    'out.txt',
    'dot.txt',
    'up/private.txt',
    '%00',
    '%',
    '',
    'static',
    'index.css',
  ];
  const elsewhere = [
    '/a/private.txt',
    '/top.txt',
    '/package.json',
    '//top.txt',
    '/b/assets/private.txt',
    '/b/assets/static/top.txt',
    '/@roux/../top.txt',
    '/@roux/constructor',
    '/__proto__/docs',
  ];
  for (const pathname of [...inAssets.map((name) => `/a/assets/${name}`), ...elsewhere]) {
    const reply = await ask(pathname);
    assert.deepEqual([reply.status, reply.body.includes('SECRET')], [404, false], pathname);
  }
});

test('under a mount path in Express, it redirects to its pages and passes the rest on', async (t) => {
  const preview = await createPreview(oddPantry({ 'forms/a': LABEL }));
  t.after(preview.close);
  const url = await listen(
    t,
    express()
      .use('/kit', preview.middleware)
      .use((request, response) => response.send('next')),
  );
  const redirects = {
    '/kit?q=a': '/kit/?q=a',
    '/kit/forms/a': '/kit/forms/a/docs',
    '/kit/forms/a/': '/kit/forms/a/docs',
    '/kit/forms/a/preview/': '/kit/forms/a/preview',
  };
  for (const [from, to] of Object.entries(redirects))
    assert.equal((await fetch(url + from)).url, url + to);
  assert.equal(await (await fetch(`${url}/kit/other`)).text(), 'next');
  assert.equal(await (await fetch(`${url}/kit/`, { method: 'POST' })).text(), 'next');
});

test('bad options throw at once, and a missing pantry rejects', async () => {
  assert.throws(() => createPreview({ name: 'ui' }), /`options.path`/);
  assert.throws(() => createPreview({ name: 'ui', path: '.', helpers: 1 }), /`options.helpers`/);
  await assert.rejects(createPreview({ name: 'ui', path: 'gone' }), {
    code: 'ROUX_PANTRY_NOT_FOUND',
  });
});
