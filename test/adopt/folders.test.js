// `roux adopt` on libraries that have a folder for each component.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const omit = require('lodash/omit');
const { adopted, existing } = require('../support/adopt');
const { builtCatalog, captured } = require('../support/catalog');
const { runCli } = require('../support/cli');
const { output } = require('../support/run');
const { snapshot } = require('../support/snapshot');
const { ingredients, tempFolder, under, write } = require('../support/tree');

/** Each is the files, the declarations that they imply, and the HTML of the ingredients. */
const LAYOUTS = {
  'Handlebars named after its folder, with bare partials': [
    under('src/components', {
      'icon/icon.hbs': '<i>{{name}}</i>',
      'icon/icon.json': { name: 'x' },
      'icon/icon~large.json': { name: 'X' },
      'icon/_icon.scss': '',
      'card/card.hbs': '{{> icon name="c"}}',
      'card/_card.scss': '@use "../icon/icon";',
      'card/card.js': '',
      'card/card.test.js': '',
    }),
    {
      pantryRoot: 'src/components',
      entryPoints: { handlebars: '{name}.hbs', sass: '_{name}.scss', javaScript: '{name}.js' },
      examples: { data: ['{name}.json', '{name}~*.json'] },
      loadPaths: ['src/components'],
      check: { ignore: ['relative-ingredient'] },
    },
    { card: '<i>c</i>', icon: '<i>x</i>', 'icon:icon': '<i>x</i>', 'icon:icon~large': '<i>X</i>' },
  ],
  'Nunjucks macros in .html files, with example templates and a load path': [
    {
      'lib/acme/layout.html': '{% block body %}{% endblock %}',
      ...under('lib/acme/parts', {
        'tag/_macro.html': '{% macro tag(x) %}<b>{{ x }}</b>{% endmacro %}',
        'tag/example-new.html':
          '{% from "acme/parts/tag/_macro.html" import tag %}{{ tag("new") }}',
        'rule/_macro.html': '{% macro rule() %}<hr>{% endmacro %}',
      }),
    },
    {
      pantryRoot: 'lib/acme/parts',
      entryPoints: { nunjucks: '_macro.html' },
      examples: { templates: 'example-*.html' },
      loadPaths: ['lib'],
    },
    { rule: '', tag: '<b>new</b>', 'tag:example-new': '<b>new</b>' },
  ],
  'Twig in numbered groups, with namespaces and an odd name': [
    under('components', {
      '01-atoms/icon/icon.html.twig': '<i>{{ name }}</i>',
      '01-atoms/icon/icon.component.yml': 'name: Icon',
      '02-molecules/01-card/card.html.twig': '{% include "@atoms/icon/icon.html.twig" %}',
      '02-molecules/01-card/demo/plain.yml': 'name: c',
      '02-molecules/list/list.html.twig': '{% include "kit:icon" with { name: "l" } %}',
    }),
    {
      pantryRoot: 'components',
      entryPoints: { twig: ['{name}.html.twig', 'card.html.twig'] },
      examples: { data: 'demo/*.yml' },
      aliases: { '@atoms/*': './components/01-atoms/*', 'kit:*': './components/01-atoms/*' },
    },
    {
      '01-atoms/icon': '<i></i>',
      '02-molecules/01-card': '<i>c</i>',
      '02-molecules/01-card:plain': '<i>c</i>',
      '02-molecules/list': '<i>l</i>',
    },
  ],
  'sources in a subfolder, beside tests and a built copy': [
    {
      '.gitignore': '/dist\n',
      'dist/a/src/a.njk': 'built',
      'test/page/page.njk': 'test',
      'ui/a/src/a.njk': 'a',
      'ui/a/src/a.mjs': '',
      'ui/b/src/b.njk': 'b',
    },
    { pantryRoot: 'ui', entryPoints: { nunjucks: 'src/{name}.njk', javaScript: 'src/{name}.mjs' } },
    { a: 'a', b: 'b' },
  ],
  "a module of data, one configuration that is not Fractal's, and names like other things": [
    under('components', {
      'styles/styles.hbs': '{{a}}',
      'styles/data.js': 'exports.a = 1;',
      '2-column/2-column.hbs': '{{path}}',
      '2-column/2-column.config.js': 'module.exports = { context: {} };',
      '2-column/2-column.data.js': 'exports.path = 2;',
    }),
    {
      pantryRoot: 'components',
      entryPoints: { handlebars: '{name}.hbs' },
      examples: { data: ['{name}.data.js', 'data.js'] },
    },
    { '2-column': '2', '2-column:2-column.data': '2', styles: '1', 'styles:data': '1' },
  ],
  "a dependency's templates, and a namespace in a computed name": [
    {
      'package.json': {
        name: 'ui',
        peerDependencies: { base: '1' },
        devDependencies: { '@frctl/fractal': '1' },
      },
      'node_modules/base/package.json': { name: 'base' },
      'node_modules/base/dist/kit/rule.twig': '<hr>',
      'icons/x.svg': '<svg/>',
      'src/a/a.twig':
        '{% set dir = "@ui/../icons" %}{{ source(dir ~ "/x.svg") }}{% include "kit/rule.twig" %}',
    },
    {
      pantryRoot: 'src',
      entryPoints: { twig: '{name}.twig' },
      aliases: { '@ui/*': './src/*', 'kit/*': 'base/dist/kit/*' },
    },
    { a: '<svg/><hr>' },
  ],
  'a fixed name, and stories': [
    under('src', {
      'a/markup.twig': '{{ text }} {{ size }} {{ now }}',
      'a/a.stories.data.js': 'export default { args: (size = 1) => ({ size, now: Date.now() }) };',
      'a/a.stories.js': `import data from './a.stories.data';
        export default { args: { text: 'Hi' } };
        export const Large = { args: { ...data.args(2) } };`,
      'b/markup.twig': 'b',
    }),
    {
      pantryRoot: 'src',
      entryPoints: { twig: 'markup.twig' },
      examples: { data: 'stories/*.json' },
    },
    { a: 'Hi 2', 'a:Large': 'Hi 2', b: 'b' },
  ],
};

describe('inference', () => {
  for (const [title, [files, declarations, html]] of Object.entries(LAYOUTS)) {
    test(title, async () => {
      const library = existing(files);
      const before = omit(snapshot(library.path), ['package.json']);
      assert.equal((await library.run('adopt')).status, 0);
      const after = snapshot(library.path);
      assert.deepEqual(library.declarations(), declarations);
      assert.deepEqual(await library.html(), html);
      assert.deepEqual({ ...after, ...before }, after);
      assert.equal((await library.run('check')).status, 0);

      assert.match((await library.run('adopt')).stdout, /nothing is changed/);
      assert.deepEqual(snapshot(library.path), after);
    });
  }

  test('an ingredient gets its title, its order and a link to its README', async () => {
    const { read } = await adopted({
      'src/02-date-input/index.hbs': '',
      'src/2-column/index.hbs': '',
      'src/tag/index.hbs': '',
      'src/tag/Readme.md': '# Tag: "small"\n\nA label.',
    });
    assert.equal(
      read('src/02-date-input/ingredient.md'),
      '---\ntitle: Date input\norder: 2\n---\n',
    );
    assert.equal(read('src/2-column/ingredient.md'), '---\ntitle: "2 column"\n---\n');
    assert.equal(
      read('src/tag/ingredient.md'),
      '---\ntitle: "Tag: \\"small\\""\ndocs: Readme.md\n---\n',
    );
  });

  test('a library of Sass alone is adopted, and --fix then gives it ingredient paths', async () => {
    const library = await adopted(
      under('src/components', {
        'label/README.md': 'A label.',
        'label/_index.scss': '',
        'input/README.md': 'An input.',
        'input/_index.scss': '@use "../label";',
      }),
    );
    const { check, ...roux } = library.declarations();
    assert.deepEqual(check, { ignore: ['relative-ingredient'] });
    write(library.path, { 'package.json': { name: 'ui', roux } });
    assert.equal((await library.run('check', '--fix', '--strict')).status, 0);
    assert.equal(library.read('src/components/input/_index.scss'), '@use "ui/label";');
  });

  test("Sass that needs globals is left to the library's whole sheet", async () => {
    const library = await adopted({
      'src/main.scss': '$gap: 3px; @import "components/a/a", "components/b/b";',
      'src/components/a/a.njk': '<p class="a"></p>',
      'src/components/a/_a.scss': '.a { margin: $gap; }',
      'src/components/b/b.njk': '',
      'src/components/b/_b.scss': '@mixin own($x) { order: $x; } .b { @include own(1); }',
    });
    assert.match(library.report, /This Sass needs what another file loads.*\n +at \S+_a\.scss\n/);
    assert.equal(library.declarations().entryPoints.styles, '_{name}.scss');
    assert.match((await builtCatalog(library)).read('@roux/preview.css'), /margin: 3px/);
  });

  test('previews get the CSS that defines what the components use', async () => {
    const library = await adopted({
      'css/tokens.css': ':root { --gap: 3px; }',
      'css/print.css': '.b { --gap: 0; } .admin {}',
      'css/admin.css': '.admin { order: 9; }',
      'src/a/a.twig': '{% include "../b/b.twig" %}',
      'src/b/b.twig': '<p class="b"></p>',
      'src/b/b.css': '.b { margin: var(--gap); }',
    });
    const css = (await builtCatalog(library)).read('@roux/preview.css');
    assert.match(css, /--gap: 3px[^]*margin: var/);
    assert.doesNotMatch(css, /admin/);
  });

  test('the catalog does not show the prefixes of groups', async () => {
    const library = await adopted({
      'components/02-blocks/card/card.hbs': '{{> icon}}',
      'components/01-parts/01-icon/icon.hbs': '',
      'components/01-parts/icon/icon.hbs': '',
    });
    const { read } = await builtCatalog(library);
    assert.deepEqual(captured(read('index.html'), /class="group">(.*?)</g), ['parts', 'blocks']);
    assert.match(read('02-blocks/card/docs.html'), />parts\/icon<\/a>/);
  });
});

describe('the report', () => {
  test('it says what fails, and the lines that fix it', async () => {
    const library = await adopted({
      'package.json': { name: 'ui', dependencies: { absent: '1' } },
      'src/a/a.njk': '{{ "a" | shout }}',
      'src/b/b.njk': '{% include "app/header.njk" %}',
      'src/c/c.njk': 'c',
      'src/c/c.js': 'export default function start() {}',
      'src/c/inner/inner.njk': '',
      'src/bad name/bad name.njk': '',
      'src/loose.njk': '',
    });
    for (const line of [
      /^Found 3 components in src, in Nunjucks\.\n3 files created, 1 file edited\.\n1 of 3 variants/,
      /a\.njk:1:1: filter not found: shout/,
      /"setup": "\.\/roux-setup\.cjs".*\n.*engine\.addFilter\("shout", …\)/,
      /"app\/\*" cannot be resolved.*\n.*\n.*"external": \["app\/\*"\] \}\n.*b\.njk:1:1/,
      /do not call its exports.*\n.*\n.*c\.js/,
      /Ingredients do not nest.*\n.*c.inner/,
      /This is left out.*\n.*bad name/,
      /This template has no folder.*\n.*loose\.njk/,
      /No example data was found.*\n +at src.a, src.b, src.c\n/,
      /Next:\n {2}npm install\n {2}npx roux preview\n$/,
    ])
      assert.match(library.report, line);
  });

  test('--json prints the files that were written', async () => {
    const library = existing({ 'src/a/a.hbs': '' });
    assert.deepEqual(
      JSON.parse((await library.run('adopt', '--json')).stdout),
      ['package.json', 'src/a/ingredient.md'].map((each) => path.join(library.path, each)),
    );
    assert.deepEqual(JSON.parse((await library.run('adopt', '--json')).stdout), []);
  });
});

describe('what is there already', () => {
  test('no declaration or ingredient.md is replaced, and package.json keeps its format', async () => {
    const manifest = (more) =>
      `{\r\n\t"name": "ui",\r\n\t"roux": {\r\n\t\t"entryPoints": {\r\n\t\t\t"sass": "mine.scss"${more}`;
    const library = await adopted({
      'package.json': manifest('\r\n\t\t}\r\n\t}\r\n}\r\n'),
      'src/a/a.hbs': '',
      'src/a/a.scss': '',
      'src/a/ingredient.md': 'Mine.',
      'src/b/b.hbs': '',
    });
    assert.equal(library.read('src/a/ingredient.md'), 'Mine.');
    assert.equal(
      library.read('package.json'),
      manifest(
        ',\r\n\t\t\t"handlebars": "{name}.hbs"\r\n\t\t},\r\n\t\t"pantryRoot": "src"\r\n\t}\r\n}\r\n',
      ),
    );
  });

  test('a pantry keeps its names, and a later run adds a new component', async () => {
    const library = await adopted(
      ingredients({ 'forms/a': { 'index.hbs': 'a' }, 'forms/b': { 'index.hbs': 'b' } }),
    );
    assert.match(library.report, /nothing is changed/);
    write(library.path, { 'forms/c/index.hbs': 'c' });
    await library.run('adopt');
    assert.deepEqual(await library.html(), { 'forms/a': 'a', 'forms/b': 'b', 'forms/c': 'c' });
  });

  test('a folder with no package.json gets one', async () => {
    const folder = path.join(write(tempFolder(), { 'My Kit/parts/a/a.hbs': '' }), 'My Kit');
    assert.equal((await runCli(folder, 'adopt')).status, 0);
    assert.equal(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'))).name, 'my-kit');
  });

  test('--dry-run writes nothing, and its diff makes the same change', async () => {
    const [files] = Object.values(LAYOUTS)[0];
    const [library, real] = [existing(files), await adopted(files)];
    const before = snapshot(library.path);
    const { stdout } = await library.run('adopt', '--dry-run');
    assert.deepEqual(snapshot(library.path), before);
    output('git', ['apply'], { cwd: library.path, input: stdout });
    assert.deepEqual(snapshot(library.path), snapshot(real.path));
  });
});

describe('it stops, and changes nothing', () => {
  const TWO_TREES = { 'src/components/a/a.njk': '', 'legacy/widgets/b/b.njk': 'b' };
  const CASES = {
    'two trees': [
      TWO_TREES,
      /--root:\n {2}legacy\/widgets \(1\)\n {2}src\/components \(1\)\n {2}\. \(2\)/,
    ],
    'a flat layout': [
      under('source/_patterns/00-atoms', { 'button.twig': '', 'icon.twig': '', 'icon.json': '' }),
      /flat layout is not supported.*Pattern Lab[^]*from-a-library\.md/,
    ],
    'a flat layout in Mustache': [
      { 'source/_patterns/00-atoms/button.mustache': '' },
      /flat layout is not supported/,
    ],
    'another language': [
      { 'src/a/a.liquid': '' },
      /language of src\/a\/a\.liquid is not supported/,
    ],
    'no components': [{ 'index.js': '' }, /No folder in .* has a template/],
    'an invalid name': [{ 'package.json': { name: 'My Kit' } }, /needs a "name" that is valid/],
    'a root outside the package': [TWO_TREES, /not a folder in the package/, '--root', '..'],
    'a root that differs from the declared one': [
      { ...TWO_TREES, 'package.json': { name: 'ui', roux: { pantryRoot: 'src' } } },
      /already declares the pantry root src/,
      '--root',
      'legacy',
    ],
  };
  for (const [title, [files, message, ...args]] of Object.entries(CASES)) {
    test(title, async () => {
      const library = existing(files);
      const before = snapshot(library.path);
      const { status, stderr } = await library.run('adopt', ...args);
      assert.match(stderr, message);
      assert.deepEqual([status, snapshot(library.path)], [1, before]);
    });
  }

  test('until --root chooses', async () => {
    assert.deepEqual(await (await adopted(TWO_TREES, '--root', 'legacy/widgets')).html(), {
      b: 'b',
    });
  });
});

describe('the report names what is not adopted', () => {
  test('components outside the folder that has most of them', async () => {
    const most = Array.from({ length: 10 }, (_, n) => [`src/components/c${n}/c${n}.hbs`, '']);
    const { report } = await adopted({ ...Object.fromEntries(most), 'lib/widgets/w/w.hbs': '' });
    assert.match(report, /outside src\/components are left out.*\n +at lib.widgets\n/);
  });

  test('a component whose ingredient.md is in another case', async () => {
    const files = { 'a/a.hbs': '', 'b/b.hbs': '', 'b/Ingredient.md': 'B.' };
    const { report } = await adopted(under('components', files));
    assert.match(report, /differs only in case.*Rename it\.\n +at components.b.Ingredient\.md/);
  });
});
