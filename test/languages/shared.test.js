// One table of cases, for every template language.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { resolveRequestSync } = require('roux');
const { buildGraph } = require('roux/graph');
const { builtCatalog, captured, textOf } = require('../support/catalog');
const { runCli } = require('../support/cli');
const { LANGUAGES, library } = require('../support/languages');
const { get, servePreview } = require('../support/serve');
const { contentsOf, tree, write } = require('../support/tree');

for (const language of LANGUAGES) {
  const { id, extension: ext, include, setup } = language;
  const entryPoints = { [id]: `{name}.${ext}`, model: 'model.yml' };
  const declare = (more) => ({ entryPoints, ...more });

  /** How `card` may name the template of `atoms/icon`, before and after that becomes `base/glyph`. */
  const NAMES = [
    ['an ingredient path', 'ui/atoms/icon', 'ui/base/glyph'],
    ['an ingredient path and a file', `ui/atoms/icon/icon.${ext}`, `ui/base/glyph/glyph.${ext}`],
    ['a load path', `atoms/icon/icon.${ext}`, `base/glyph/glyph.${ext}`],
    ['an alias', `@all/atoms/icon/icon.${ext}`, `@all/base/glyph/glyph.${ext}`],
    ['an alias, with no extension', '@all/atoms/icon/icon', '@all/base/glyph/glyph'],
    ['an alias of a folder', '@all/atoms/icon', '@all/base/glyph'],
    ['an alias for each group', `@atoms/icon/icon.${ext}`, `@base/glyph/glyph.${ext}`],
    ['an alias with several targets', 'kit:icon', 'kit:glyph'],
    ['an exact alias', '#icon', '#icon'],
    ...(language.hasRelativeIncludes
      ? [['a relative path', `../atoms/icon/icon.${ext}`, `../base/glyph/glyph.${ext}`]]
      : []),
  ];
  const SEARCH_PATHS = {
    loadPaths: ['.'],
    aliases: {
      '@all/*': './*',
      '@atoms/*': './atoms/*',
      '@base/*': './base/*',
      'kit:*': [`./atoms/*/*.${ext}`, `./base/*/*.${ext}`],
      '#icon': `./atoms/icon/icon.${ext}`,
    },
  };

  describe(id, () => {
    test('every kind of name is an edge, renders, and follows a move', async () => {
      const cards = NAMES.map(([, name], index) => [
        `card${index}`,
        { [`card${index}.${ext}`]: `<p>${include(name)}</p>`, 'model.yml': 'label: Hi' },
      ]);
      const ui = library(declare(SEARCH_PATHS), {
        'atoms/icon': { [`icon.${ext}`]: '<i>{{ label }}</i>' },
        ...Object.fromEntries(cards),
      });
      const ids = cards.map(([name]) => `ui/${name}`);
      const config = { pantries: { ui: ui.path } };
      async function expectWorking(icon) {
        const graph = await buildGraph(ui.pantry());
        assert.deepEqual(graph.dependentsOf(`ui/${icon}`, { language: id }), ids);
        const html = await ui.html();
        for (const [index, [title]] of NAMES.entries()) {
          assert.equal(html[`card${index}`], '<p><i>Hi</i></p>', title);
          assert.equal(
            language.renderInApp(include(ids[index]), { label: 'Hi' }, config),
            '<p><i>Hi</i></p>',
            title,
          );
        }
        const relative = language.hasRelativeIncludes
          ? [`warning relative-ingredient card9/card9.${ext}:1`]
          : [];
        assert.deepEqual(await ui.problems(), relative);
      }

      await expectWorking('atoms/icon');
      const { status, stderr } = await ui.run('move', 'atoms/icon', 'base/glyph');
      assert.equal(status, 0, stderr);
      assert.doesNotMatch(stderr, /card\d|package\.json/);
      const files = contentsOf(ui.path);
      assert.deepEqual(
        cards.map(([name]) => files[path.join(name, `${name}.${ext}`)]),
        NAMES.map(([, , after]) => `<p>${include(after)}</p>`),
      );
      await expectWorking('base/glyph');
    });

    test('a shared template affects its users, even once it is deleted', async () => {
      const ui = library(
        declare({ loadPaths: ['shared'] }),
        { a: { [`a.${ext}`]: include('row') }, b: { [`b.${ext}`]: include('ui/a') }, c: {} },
        { [`shared/row.${ext}`]: '' },
      );
      const file = path.join(ui.path, `shared/row.${ext}`);
      assert.deepEqual((await buildGraph(ui.pantry())).affectedBy([file]), ['ui/a', 'ui/b']);
      fs.rmSync(file);
      assert.deepEqual((await buildGraph(ui.pantry())).affectedBy([file]), ['ui/a', 'ui/b']);
    });

    test('an ingredient path comes before a load path, and an alias before both', async () => {
      const ui = library(
        declare({ loadPaths: ['shared'], aliases: { 'ui/c': `./shared/ui/b.${ext}` } }),
        {
          a: { [`a.${ext}`]: `${include('ui/b')} ${include('ui/c')}` },
          b: { [`b.${ext}`]: 'b' },
          c: { [`c.${ext}`]: 'c' },
        },
        { [`shared/ui/b.${ext}`]: 'shared' },
      );
      assert.equal((await ui.html()).a, 'b shared');
      assert.deepEqual((await buildGraph(ui.pantry())).dependenciesOf('ui/a'), ['ui/b']);
    });

    test('check and render give the file, line and cause, and one ingredient breaks alone', async () => {
      const templates = {
        fine: language.comment(include('ui/gone')) + language.optional('slot'),
        misspelt: `\n${include('ui/fin')}`,
        outside: `\n${include('@all/../secret')}`,
        private: `\n${include('ui/fine/part')}`,
        throws: `{{ label }}\n${language.shout}`,
        unclosed: `\n${language.unclosed}`,
        user: include('ui/throws'),
      };
      const byName = Object.entries(templates).map(([name, text]) => [
        name,
        { [`${name}.${ext}`]: text },
      ]);
      const ui = library(
        declare({ ...setup.roux, aliases: { '@all/*': './*' } }),
        Object.fromEntries(byName),
        {
          'setup.js': setup.source,
          [`fine/part.${ext}`]: '',
          [`../secret.${ext}`]: 'secret',
        },
      );
      assert.deepEqual(await ui.problems(), [
        `error unresolved misspelt/misspelt.${ext}:2`,
        `error unresolved outside/outside.${ext}:2`,
        `error private-path private/private.${ext}:2`,
        `error syntax unclosed/unclosed.${ext}:2`,
      ]);
      const { status, stdout } = await ui.run('render', '--json');
      const [fine, ...errors] = JSON.parse(stdout).map(({ error }) => error);
      assert.deepEqual([status, fine], [1, undefined]);
      [
        /^misspelt.misspelt\.\w+:2:1: .*"?ui\/fin"? could not be found\. Did you mean "fine"\?$/,
        /^outside.outside\.\w+:2:1: .*could not be found/,
        /^private.private\.\w+:2:1: "ui\/fine\/part" names a private file/,
        /^throws.throws\.\w+:2:1: Nothing to shout$/,
        /^unclosed.unclosed\.\w+:2:\d+: .*not closed/,
        /^throws.throws\.\w+:2:1: Nothing to shout$/,
      ].forEach((pattern, index) => assert.match(errors[index], pattern));
    });

    test("a pantry's own helpers and assets work in previews and in an application", async () => {
      const ui = library(
        declare(setup.roux),
        {
          a: {
            [`a.${ext}`]: `${language.shout} ${language.asset('ui/a/assets/x.svg#i')}`,
            'model.yml': 'label: hi',
            'assets/x.svg': '',
          },
        },
        { 'setup.js': setup.source },
      );
      assert.deepEqual(
        [await ui.html(), await ui.problems()],
        [{ a: 'HI /ui/a/assets/x.svg#i' }, []],
      );
      const config = { pantries: { ui: ui.path }, assetBase: '/static' };
      assert.equal(
        language.renderInApp(include('ui/a'), { label: 'app' }, config),
        'APP /static/ui/a/assets/x.svg#i',
      );
      assert.match((await builtCatalog(ui)).read('a/preview.html'), /HI \.\.\/a\/assets\/x\.svg#i/);
      const graph = await buildGraph(ui.pantry());
      assert.deepEqual(graph.affectedBy([path.join(ui.path, 'setup.js')]), ['ui/a']);
      fs.rmSync(path.join(ui.path, 'a/assets/x.svg'));
      assert.deepEqual(await ui.problems(), [`error unresolved a/a.${ext}:1`]);
    });

    test('the key sets the language of an .html file, and of what it includes', async () => {
      const ui = library(
        { entryPoints: { [id]: 'src/view.html' } },
        {
          a: { 'src/view.html': include('ui/a/part.html'), 'part.html': include('ui/b') },
          b: { 'src/view.html': 'b' },
        },
      );
      assert.deepEqual([await ui.html(), await ui.problems()], [{ a: 'b', b: 'b' }, []]);
      await ui.run('move', 'b', 'c');
      assert.deepEqual(await ui.html(), { a: 'b', c: 'b' });
    });

    test('a live preview follows edits, new examples and a slot of the application', async (t) => {
      const ui = library(
        declare({
          loadPaths: ['shared'],
          examples: { data: 'demo/*.json' },
          check: { external: ['app-*'] },
        }),
        { a: { [`a.${ext}`]: `${include('row')}|${include('app-nav')}` } },
        { [`shared/row.${ext}`]: 'one' },
      );
      const url = await servePreview(t, ui);
      const body = async (route) => (await get(url, route)).body;
      assert.match(await body('/a/preview'), /one\|<span data-roux-slot="app-nav"/);
      write(ui.path, { [`shared/row.${ext}`]: 'two {{ label }}' });
      assert.match(await body('/a/preview'), /two \|/);
      write(ui.path, { 'a/demo/x.json': { label: 'x' } });
      assert.match(await body('/a/preview'), /two x\|/);
      write(ui.path, { 'a/demo/y.json': { label: 'y' }, 'a/demo/x.json': { label: 'edited' } });
      assert.match(await body('/a/preview?variant=y'), /two y\|/);
      assert.match(await body('/a/preview'), /two edited\|/);
      assert.deepEqual(captured(await body('/a/docs'), /data-variant="(.*?)"/g), ['x', 'y']);
    });

    test('a preview page in any language shows the ingredient, and its example templates', async () => {
      const pages = LANGUAGES.map((page) => [
        `in-${page.id}`,
        {
          [`view.${ext}`]: '<i>{{ label }}</i>',
          [`page.${page.extension}`]: `<main>{{ ingredientName }} ${page.previewed}</main>`,
          [`demo/twice.${ext}`]: include(`ui/in-${page.id}`).repeat(2),
          'model.json': { label: 'Hi' },
        },
      ]);
      const preview = LANGUAGES.map(({ extension }) => `page.${extension}`);
      const ui = library(
        {
          entryPoints: { [id]: `view.${ext}`, model: 'model.json', preview },
          examples: { templates: 'demo/*' },
        },
        Object.fromEntries(pages),
      );
      assert.deepEqual(await ui.problems(), []);
      const { read } = await builtCatalog(ui);
      for (const [name] of pages) {
        assert.equal(read(`${name}/preview.html`), `<main>${name} <i>Hi</i></main>`);
        assert.equal(read(`${name}/variant-twice.html`), `<main>${name} <i></i><i></i></main>`);
      }
    });

    test('init and new write a pantry that checks, exports, renders and has a line to copy', async () => {
      const folder = path.join(tree({}), 'ui');
      assert.equal((await runCli(path.dirname(folder), 'init', 'ui', '--template', id)).status, 0);
      assert.equal((await runCli(folder, 'new', 'forms/field')).status, 0);
      assert.equal((await runCli(folder, 'check', '--strict')).status, 0);
      const { exports } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
      assert.equal(exports['./forms/field'][id], `./forms/field/index.${ext}`);
      const config = { pantries: { ui: folder } };
      assert.equal(
        resolveRequestSync('ui/forms/field', id, config),
        path.join(folder, `forms/field/index.${ext}`),
      );
      const html = '<div class="forms-field">Field</div>\n';
      assert.equal((await runCli(folder, 'render', 'forms/field')).stdout, html);

      const docs = (await builtCatalog({ name: 'ui', path: folder })).read('forms/field/docs.html');
      const [line] = captured(docs, /<dd><code>(.*?)<\/code>/g);
      assert.equal(language.renderInApp(line, { label: 'Field' }, config), html);
      const [, source] = new RegExp(`<summary>index.${ext}</summary>([^]*?)</details>`).exec(docs);
      assert.match(source, /hljs-template-variable/);
      assert.match(textOf(source), /\{\{ ?label ?\}\}/);
    });

    test('--fix turns a relative include into an ingredient path', async () => {
      const ui = library(declare(), {
        a: { [`a.${ext}`]: include(`../b/b.${ext}`) },
        b: { [`b.${ext}`]: 'b' },
      });
      const { stderr } = await ui.run('check', '--fix');
      assert.equal(fs.readFileSync(path.join(ui.path, `a/a.${ext}`), 'utf8'), include('ui/b'));
      assert.equal(stderr.includes(`use roux/${id}`), !!language.hasRelativeIncludes);
      assert.deepEqual([await ui.html(), await ui.problems()], [{ a: 'b', b: 'b' }, []]);
    });

    test('check warns of a template in a folder with no ingredient.md', async () => {
      const ui = library(
        declare(),
        { 'group/a': {} },
        { [`b/b.${ext}`]: '', [`c/other.${ext}`]: '', [`group/group.${ext}`]: '' },
      );
      assert.deepEqual(await ui.problems(), [`warning missing-ingredient-file b/b.${ext}:1`]);
    });
  });
}
