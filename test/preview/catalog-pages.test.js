const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { pathToFileURL } = require('node:url');
const vm = require('node:vm');
const esbuild = require('esbuild');
const fc = require('fast-check');
const Handlebars = require('handlebars');
const { rouxPlugin } = require('roux/esbuild');
const { registerPartials } = require('roux/handlebars');
const { rouxImporter } = require('roux/sass');
const sass = require('sass');
const { markupBlock } = require('../../dist/preview/catalog/code-block');
const { builtCatalog, captured, serveCatalog, textOf } = require('../support/catalog');
const { roux } = require('../support/cli');
const { oddPantry } = require('../support/serve');
const { tempFolder, write } = require('../support/tree');

const modelOf = (model) => `module.exports = ${JSON.stringify(model)};`;
const variantLinks = (html) => captured(html, /<a href="([^"]*)" data-variant/g);
const markupsIn = (html) => captured(html, /<div(?: hidden)?>(<pre[^]*?<\/pre>)/g);

describe('variants', () => {
  const LIST = {
    'index.hbs':
      '<ul class="{{look.size}} {{look.tone}}">{{#each items}}<li>{{this}}</li>{{/each}}</ul>',
    'model.js': modelOf({
      look: { size: 's', tone: 'calm' },
      items: ['a', 'b'],
      variants: { loud: { look: { tone: 'loud' }, items: ['c'] } },
    }),
  };

  test('objects merge and arrays replace, but modelPath takes the part alone', async (t) => {
    const { ask } = await serveCatalog(t, { a: LIST });
    const shown = async (query) => /<ul.*/.exec((await ask(`/a/preview${query}`)).body)[0];
    assert.equal(await shown('?variant=loud'), '<ul class="s loud"><li>c</li></ul>');
    assert.equal(await shown('?modelPath=variants.loud'), '<ul class=" loud"><li>c</li></ul>');
    assert.equal(await shown(''), '<ul class="s calm"><li>a</li><li>b</li></ul>');
    for (const key of ['lound', 'constructor']) {
      assert.equal((await ask(`/a/preview?variant=${key}`)).status, 404);
    }
  });

  test('each variant is listed with its HTML, indented and highlighted with no script', async (t) => {
    const html = await (await serveCatalog(t, { a: LIST })).main('/a/docs');
    assert.deepEqual(variantLinks(html), ['../a/preview?variant=loud']);
    assert.deepEqual(markupsIn(html), [
      '<ul class="s calm">\n  <li>a</li>\n  <li>b</li>\n</ul>',
      '<ul class="s loud">\n  <li>c</li>\n</ul>',
    ]);
    assert.deepEqual(captured(html, /<summary>(.*)<\/summary>/g), [
      'HTML',
      'index.hbs',
      'model.js',
    ]);
    for (const source of html.split('<summary>').slice(1)) assert.match(source, /class="hljs-/);
  });

  test('indenting adds no space to text, and leaves preformatted text alone', async (t) => {
    const markup = '<p><b>a</b><i>b</i>,</p><pre> x\n   y</pre><textarea> z\n</textarea>';
    const { main } = await serveCatalog(t, { a: { 'index.hbs': markup } });
    assert.equal(markupsIn(await main('/a/docs'))[0], markup.replace('</p>', '</p>\n'));
  });

  test('any markup is shown whole, as text', () => {
    const parts = [
      '<a',
      '</a',
      '<script>',
      '<!--',
      '-->',
      ' b',
      '=',
      '"',
      "'",
      '<',
      '>',
      '/',
      '&lt;',
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 14 }), (written) => {
        const html = markupBlock(`<p title="x">${written.join('')}`);
        assert.match(html, /hljs-name">p<.*hljs-attr">title<.*hljs-string">&quot;x&quot;</s);
        assert.doesNotMatch(html.replace(/<\/?(pre|code|span)( \w+="[\w -]+")?>/g, ''), /[<>]/);
        assert.equal(
          textOf(html).replace(/\s/g, ''),
          `<ptitle="x">${written.join('').replace(/\s/g, '')}`,
        );
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  test('`variants` that is not an object of objects is ordinary data', async (t) => {
    const shapes = [[{}], { a: 'text' }, { a: {}, b: [] }, 'text', null];
    const byName = shapes.map((variants) => ({
      'index.hbs': 'x',
      'model.js': modelOf({ variants }),
    }));
    const { main } = await serveCatalog(t, { ...byName });
    for (const name of shapes.keys())
      assert.doesNotMatch(await main(`/${name}/docs`), /"Variants"/);
  });

  test('any key gets its own URL and file, and stays text', async (t) => {
    const keys = [
      ...['big', 'Big', 'big ', '', '..', '../../up', 'a/b\\c', 'a&b=c#d+e%', 'CON', 'docs'],
      ...['__proto__', '大きい', '小さい', '"><img src=x>', 'k'.repeat(300)],
    ];
    const variants = JSON.stringify(Object.fromEntries(keys.map((key, n) => [key, { n }])));
    const { pantry, ask, main } = await serveCatalog(t, {
      a: {
        'index.hbs': '[{{n}}]',
        'model.js': `exports.variants = JSON.parse(${JSON.stringify(variants)});`,
      },
    });
    const numberIn = (html) => Number(/\[(\d+)\]/.exec(html)[1]);
    const html = await main('/a/docs');
    assert.deepEqual(captured(html, /data-variant="(.*?)"/g), keys);
    assert.doesNotMatch(html, /<img/);
    const live = variantLinks(html).map(async (url) => numberIn((await ask(url.slice(2))).body));
    assert.deepEqual(await Promise.all(live), [...keys.keys()]);

    const { read } = await builtCatalog(pantry);
    const files = variantLinks(read('a/docs.html')).map((url) => url.slice('../'.length));
    assert.deepEqual(files.map(read).map(numberIn), [...keys.keys()]);
    for (const file of files) assert.match(file, /^a\/variant-[a-z\d.-]{1,60}\.html$/);
  });

  test('a misspelt variant is reported with its line and the nearest name', async (t) => {
    for (const [written, hint] of [
      ['<preview variant="luod"></preview>', 'no variant "luod". Did you mean "loud"?'],
      ['<preview modelpath="variants.lod">', 'at "variants.lod". Did you mean "variants.loud"?'],
    ]) {
      const docs = `---\r\nstatus: new\r\n---\r\nText,\r\nand ${written}`;
      const { pantry, main } = await serveCatalog(t, { a: { ...LIST, 'ingredient.md': docs } });
      const isNamed = (text) => /ingredient\.md:5:5:? The model/.test(text) && text.includes(hint);
      assert.ok(isNamed(textOf(await main('/a/docs'))));
      await assert.rejects(builtCatalog(pantry), ({ message }) => isNamed(message));
    }
  });

  test('a variant that does not render is reported, and fails a build once the docs embed it', async () => {
    const failing = '{{#if model.bad}}{{gone 1}}{{/if}}';
    for (const template of ['index.hbs', 'preview.hbs']) {
      const pantry = oddPantry({
        a: {
          [template]: template === 'index.hbs' ? failing.replace('model.', '') : failing,
          'model.js': modelOf({ variants: { x: { bad: true } } }),
        },
      });
      const { read } = await builtCatalog(pantry);
      for (const page of ['a/docs.html', 'a/variant-x.html']) {
        assert.match(textOf(read(page)), /\.hbs:1:\d+\s+The variant "x" does not render: Missing/);
      }
      write(pantry.path, { 'a/ingredient.md': '<preview variant="x"></preview>' });
      await assert.rejects(builtCatalog(pantry), /Missing helper/);
    }
  });

  test("a variant that fails only in the pantry's page template is reported too", async () => {
    const pantry = oddPantry({
      a: { ...LIST, 'model.js': modelOf({ variants: { x: { bad: 1 } } }) },
    });
    write(pantry.path, {
      'package.json': { name: pantry.name, roux: { preview: { template: 'page.hbs' } } },
      'page.hbs': '{{#if model.bad}}{{gone 1}}{{/if}}',
    });
    const { read } = await builtCatalog(pantry);
    assert.match(textOf(read('a/docs.html')), /page\.hbs:1:\d+\s+The variant "x" does not render/);
  });

  test('a built site keeps the released file names', async () => {
    const docs = '<preview modelpath="variants.loud"></preview>';
    const { names } = await builtCatalog(
      oddPantry({ a: { ...LIST, 'ingredient.md': docs }, b: {} }),
    );
    assert.deepEqual(names.filter((name) => name.endsWith('.html')).sort(), [
      'a/docs.html',
      'a/preview-ee1058c9a935.html',
      'a/preview.html',
      'a/variant-loud.html',
      'b/docs.html',
      'b/preview.html',
      'index.html',
    ]);
  });
});

describe('front matter', () => {
  const withFields = (fields) => ({ 'ingredient.md': `---\n${fields}\n---\nSome *prose*.` });

  test('it sets the title, status and order in the index and the sidebar', async (t) => {
    const { ask, main } = await serveCatalog(t, {
      a: withFields('title: Step 10'),
      b: withFields('title: Step 2\nstatus: beta'),
      c: withFields('order: 10'),
      d: withFields('order: 9'),
      e: withFields('order: -0.5'),
      'g/a': {},
      'g/b': withFields('order: 0'),
      'g/a-h/a': {},
    });
    const expected = ['e', 'd', 'c', 'Step 2 beta', 'Step 10', 'b', 'a', 'a'];
    assert.deepEqual(captured(await main('/'), /<li>(.*?) <code>/g), expected);
    const window = {};
    vm.runInNewContext((await ask('/@roux/sidebar.js')).body, { window });
    const listed = Array.from(window.rouxPages, ({ title, status = '' }) =>
      `${title} ${status}`.trim(),
    );
    assert.deepEqual(listed, expected);
    assert.match(textOf(await main('/b/docs')), /^\s*Step 2\s+beta\s+Some prose\./);
  });

  test('an error is shown with its file and line, and does not fail the build', async () => {
    const broken = withFields('status: a\ntitle: b: c');
    const { read } = await builtCatalog(
      oddPantry({ a: broken }, { 'README.md': broken['ingredient.md'] }),
    );
    assert.match(textOf(read('a/docs.html')), /ingredient\.md:3:8 The front matter cannot be read/);
    assert.match(textOf(read('index.html')), /README\.md:3:8 The front matter cannot be read/);
  });
});

test('the build command prints warnings and still succeeds', () => {
  const { path: folder } = oddPantry({
    a: { 'ingredient.md': '---\norder: first\n---\nText.' },
    b: {
      'index.hbs': '{{#if bad}}{{gone 1}}{{/if}}',
      'model.js': modelOf({ variants: { x: { bad: true } } }),
    },
  });
  const { status, stderr } = roux(folder, 'build', '--out', 'site');
  assert.equal(status, 0);
  assert.match(stderr, /^warning: a.ingredient\.md:2:8: The front matter cannot be read/m);
  assert.match(stderr, /^warning: b.index\.hbs:1:12: The variant "x" does not render/m);
});

test('styles that every preview shares do not count as uses', async (t) => {
  const { main } = await serveCatalog(
    t,
    { a: { 'index.scss': '@use "ui/b";' }, b: { 'index.scss': '' }, c: { 'index.scss': '' } },
    {
      'package.json': { name: 'ui', roux: { preview: { styles: 'all.scss' } } },
      'all.scss': '@use "ui/a"; @use "ui/b"; @use "ui/c";',
    },
  );
  const related = async (name) => captured(await main(`/${name}/docs`), /<li>(.*)<\/li>/g);
  assert.deepEqual(await Promise.all(['a', 'b', 'c'].map(related)), [['b'], ['a'], []]);
});

test('the HTML to copy stays the same until an edit, so that no page keeps reloading', async (t) => {
  const { pantry, main } = await serveCatalog(t, {
    a: { 'index.hbs': '{{id}}', 'model.js': 'let n = 0; exports.id = () => ++n;' },
  });
  const shown = async () => markupsIn(await main('/a/docs'))[0];
  assert.equal(await shown(), await shown());
  write(pantry.path, { 'a/index.hbs': '{{rouxAsset "ui/a/assets/x.svg"}}', 'a/assets/x.svg': '' });
  assert.equal(await shown(), '/ui/a/assets/x.svg');
});

test('an ingredient with no template is a guide, with no frame', async (t) => {
  const embedding = { 'ingredient.md': 'Text.\n\n<preview></preview>' };
  const { main } = await serveCatalog(t, {
    guide: embedding,
    tokens: { 'ingredient.md': 'Lead.\n\nProse.', 'index.scss': '$a: 1;' },
    drawn: { ...embedding, 'index.js': 'document.write("x")' },
  });
  assert.equal(textOf(await main('/guide/docs')).replace(/\s+/g, ' '), ' guide Text. ');
  const tokens = await main('/tokens/docs');
  assert.match(textOf(tokens), /Prose\.[^]*@use "ui\/tokens";[^]*\$a: 1;/);
  for (const html of [tokens, await main('/guide/docs')]) assert.doesNotMatch(html, /<iframe/);
  assert.equal((await main('/drawn/docs')).match(/<iframe/g).length, 1);
});

test('the README is the home page, above the index', async (t) => {
  const { pantry, main } = await serveCatalog(t, { a: {} });
  assert.match(await main('/'), /<h1>Ingredients<\/h1>/);
  write(pantry.path, { 'readme.md': '# Kit\n\nStart with [a](a/ingredient.md).' });
  assert.match(
    await main('/'),
    />Kit<\/h1>[^]*Start with <a href=".\/a\/docs">[^]*The a ingredient/,
  );
});

test('the entry points that a pantry declares are shown, highlighted', async (t) => {
  const entryPoints = { javaScript: 'index.ts', mixins: '_mixins.scss' };
  const { main } = await serveCatalog(
    t,
    { a: { 'index.ts': 'export type A = 1;', '_mixins.scss': '@mixin a {}', 'assets/x.js': '' } },
    { 'package.json': { name: 'ui', roux: { entryPoints } } },
  );
  const html = await main('/a/docs');
  assert.deepEqual(captured(html, /<summary>(.*)<\/summary>/g), ['index.ts', '_mixins.scss']);
  assert.deepEqual(captured(html, /hljs-keyword">(.*?)</g), ['export', 'type', '@mixin']);
});

test('import lines work when they are pasted', async (t) => {
  const scripts = {
    'errors/404': ['export default 1;', 'errors404'],
    'date-input': ['export default 1; export const a = 1;', 'dateInput, { a }'],
    switch: ['export function mount() {} export { mount as b };', '{ mount, b }'],
    '3d': ['export * from "ui/switch";', '* as ui3D'],
    true: ['module.exports = 1;', 'uiTrue'],
    'else/_1': ['exports.a = 1;', '{ a }'],
    'Big-Box': ['export const { a } = { a: 1 };', '* as bigBox'],
    plain: ['globalThis.ran = true;', undefined],
  };
  const byName = Object.entries(scripts).map(([name, [script]]) => [
    name,
    { 'index.js': script, 'index.hbs': 'shown', 'index.scss': 'a { top: 0 }' },
  ]);
  const { pantry, main } = await serveCatalog(t, Object.fromEntries(byName));
  const folder = tempFolder();
  fs.cpSync(pantry.path, path.join(folder, 'node_modules/ui'), { recursive: true });
  const from = path.join(folder, 'page');

  for (const [name, [, clause]] of Object.entries(scripts)) {
    const lines = captured(await main(`/${encodeURI(name)}/docs`), /<dd>(.*)<\/dd>/g);
    const [template, script, styles] = lines;
    const handlebars = Handlebars.create();
    registerPartials(handlebars, template, { from });
    assert.equal(handlebars.compile(template)({}), 'shown');
    const options = { importers: [rouxImporter()], url: pathToFileURL(from) };
    assert.match(sass.compileString(styles, options).css, /top: 0/);
    assert.equal(/^import (.*) from /.exec(script)?.[1], clause);
    const used = clause?.match(/\w+(?=,| }|$)/g) ?? ['ran'];
    const { outputFiles } = await esbuild.build({
      stdin: { contents: `${script} globalThis.got = [${used}];`, resolveDir: folder },
      plugins: [rouxPlugin()],
      bundle: true,
      write: false,
    });
    const context = {};
    vm.runInNewContext(outputFiles[0].text, context);
    assert.ok(context.got.every(Boolean), script);
  }
});

test("a page's size does not grow with the pantry", async (t) => {
  const sizes = [];
  for (const count of [50, 120]) {
    const users = Array.from({ length: count }, (_, n) => [
      `user-${1000 + n}`,
      { 'index.hbs': '{{> ui/a}}' },
    ]);
    const { ask } = await serveCatalog(t, {
      a: { 'index.hbs': 'a' },
      ...Object.fromEntries(users),
    });
    const pages = await Promise.all(['/a/docs', '/user-1000/docs'].map(ask));
    assert.match(
      pages[0].body,
      new RegExp(`And ${count - 30} more: <code>roux graph --used-by ui/a`),
    );
    sizes.push(pages.map(({ body }) => body.length));
  }
  assert.deepEqual(sizes[0], sizes[1]);
});
