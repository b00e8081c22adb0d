// How `move` rewrites each form of reference.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { move } = require('../support/move');
const { snapshot } = require('../support/snapshot');
const { tree, under, ingredients, link } = require('../support/tree');

const A = {
  'index.hbs': '',
  'index.js': '',
  'index.scss': '',
  '_mixins.scss': '',
  'part.hbs': '',
  'util.js': '',
  'assets/x.svg': '<svg/>',
  'assets/x y.svg': '<svg/>',
};
const MANIFEST = { name: 'ui', roux: { pantryRoot: 'src' } };

const pantry = (files, manifest) =>
  tree({
    'package.json': { ...MANIFEST, ...manifest },
    ...under('src', ingredients({ a: A, ab: A, b: { 'index.js': '', 'index.scss': '' } })),
    'lib/x.js': '',
    'lib/_x.scss': '',
    ...files,
  });

const read = (folder, file) => fs.readFileSync(path.join(folder, file), 'utf8');

/** Each row is a file's text before `a` is moved, and after if that differs. */
function rows(file, list, { to = 'g/c', files, manifest } = {}) {
  for (const [before, after = before] of list) {
    test(`${file}, to ${to}: ${before}`, async () => {
      const folder = pantry({ ...files, [file]: before }, manifest);
      const warnings = await move(folder, 'a', to);
      assert.equal(read(folder, file.replace(/^src\/a\//, `src/${to}/`)), after);
      assert.deepEqual(warnings, []);
    });
  }
}

describe('templates', () => {
  rows('src/b/index.hbs', [
    ['{{> ui/a x=1}} {{> ui/ab}}', '{{> ui/g/c x=1}} {{> ui/ab}}'],
    ['{{~#> ui/a}}{{> "ui/a"}}{{~/ui/a~}}', '{{~#> ui/g/c}}{{> "ui/g/c"}}{{~/ui/g/c~}}'],
    ["{{> [ui/a]}}{{#> 'ui/a'}}{{/'ui/a'}}", "{{> [ui/g/c]}}{{#> 'ui/g/c'}}{{/'ui/g/c'}}"],
    ['{{rouxAsset "ui/a/assets/x.svg#a"}}', '{{rouxAsset "ui/g/c/assets/x.svg#a"}}'],
    ['{{f (rouxAsset "ui/a/assets/x y.svg")}}', '{{f (rouxAsset "ui/g/c/assets/x y.svg")}}'],
    ['<a class="a">a</a>'],
  ]);
  rows('src/a/index.hbs', [['{{> ui/a/part}}', '{{> ui/g/c/part}}']]);
  rows('src/b/index.hbs', [['{{#> ui/a}}{{/ui/a}}', '{{#> "ui/e/404"}}{{/"ui/e/404"}}']], {
    to: 'e/404',
  });
});

describe('style sheets', () => {
  rows('src/b/index.scss', [
    ['@use "ui/a";', '@use "ui/g/c" as a;'],
    ["@use '~ui/a' with ($a: 1);", "@use '~ui/g/c' as a with ($a: 1);"],
    ['@use "pkg:ui/a" as *; @forward "ui/a";', '@use "pkg:ui/g/c" as *; @forward "ui/g/c";'],
    ['@use "../a/mixins";', '@use "../g/c/mixins";'],
    ['@use "ui/src/a";', '@use "ui/src/g/c" as a;'],
    ['@import "ui/a", "ui/ab", "../a";', '@import "ui/g/c", "ui/ab", "../g/c";'],
    [
      '@use "sass:meta"; @include meta.load-css("ui/a");',
      '@use "sass:meta"; @include meta.load-css("ui/g/c");',
    ],
    ['b { c: url(../a/assets/x%20y.svg?a#a) }', 'b { c: url(../g/c/assets/x%20y.svg?a#a) }'],
    ['b { c: url("ui/a/assets/x y.svg") }', 'b { c: url("ui/g/c/assets/x y.svg") }'],
  ]);
  rows('src/b/index.scss', [['@use "ui/a";', '@use "ui/g/a";']], { to: 'g/a' });
  rows('src/b/x.sass', [['@use "ui/a"\n@import ../a\n', '@use "ui/g/c" as a\n@import ../g/c\n']]);
  rows('src/b/x.css', [['@import url(../a/index.scss); }', '@import url(../g/c/index.scss); }']]);
  rows('src/_all.scss', [['@use "a";', '@use "g/c" as a;']]);
  rows('src/a/index.scss', [
    ['@use "mixins"; @use "../../lib/x";', '@use "mixins"; @use "../../../lib/x";'],
    [
      'b { c: url(assets/x.svg), url(../ab/assets/x.svg) }',
      'b { c: url(assets/x.svg), url(../../ab/assets/x.svg) }',
    ],
  ]);
});

describe('scripts', () => {
  rows('src/b/index.js', [
    [
      `import 'ui/a'; import("ui/a?entry=sass&inline");`,
      `import 'ui/g/c'; import("ui/g/c?entry=sass&inline");`,
    ],
    [
      'require(`ui/a`); require.resolve("../a/");',
      'require(`ui/g/c`); require.resolve("../g/c/");',
    ],
    [`define(['ui/a'], () => require('ui/a'))`, `define(['ui/g/c'], () => require('ui/g/c'))`],
    [
      'new URL("../a/assets/x.svg", import.meta.url)',
      'new URL("../g/c/assets/x.svg", import.meta.url)',
    ],
    ['import "ui/src/a/util.js"; import "ui/ab"', 'import "ui/src/g/c/util.js"; import "ui/ab"'],
  ]);
  rows('src/a/index.js', [
    ['import "./util"; import "../../lib/x.js";', 'import "./util"; import "../../../lib/x.js";'],
    [
      'import "../a/util"; import "../../dist/not-built.js";',
      'import "./util"; import "../../../dist/not-built.js";',
    ],
  ]);
  rows('test/a.test.ts', [
    [
      'import type { A } from "../src/a"; vi.mock("ui/a");',
      'import type { A } from "../src/g/c"; vi.mock("ui/g/c");',
    ],
  ]);
  rows('.storybook/a.stories.jsx', [['import "ui/a"; <a />;', 'import "ui/g/c"; <a />;']]);

  // A file wins over a folder of the same name.
  rows('src/b/index.js', [['import "../a";']], { files: { 'src/a.js': '' } });
  rows('src/b/index.js', [['import "../a";', 'import "../c/index";']], {
    to: 'c',
    files: { 'src/c.js': '' },
  });
});

describe('aliases', () => {
  const paths = { '@/*': ['./*'], '@/lib/*': ['./a/*'], first: ['./a/index.js'] };
  const setting = {
    files: { 'tsconfig.json': { compilerOptions: { baseUrl: 'src', paths } } },
    manifest: { imports: { '#src/*.js': './src/*.js', '#a/*': './src/a/*' } },
  };
  rows(
    'test/x.ts',
    [
      ['import "@/a"; import "a/util";', 'import "@/g/c"; import "g/c/util";'],
      ['import "#src/a/util.js";', 'import "#src/g/c/util.js";'],
      ['import "first"; import "#a/util.js"; import "@/ab";'],
    ],
    setting,
  );

  test('an alias that no longer covers the folder is replaced by the ingredient path', async () => {
    const folder = tree({
      'package.json': { name: 'ui', imports: { '#g/*': './g/*/index.js' } },
      ...ingredients({ 'g/a': A, b: { 'index.js': 'import "#g/a";' } }),
    });
    const { message } = (await move(folder, 'g/a', 'a')).at(-1);
    assert.equal(read(folder, 'b/index.js'), 'import "ui/a";');
    assert.match(message, /"\.\/g\/\*\/index.js" will no longer include/);
  });
});

describe('Markdown', () => {
  rows('src/b/ingredient.md', [
    ['[a](../a/ingredient.md#a "a") is a', '[a](../g/c/ingredient.md#a "a") is a'],
    [
      '![](<../a/assets/x y.svg>) [a]\n\n[a]: ../a/',
      '![](<../g/c/assets/x y.svg>) [a]\n\n[a]: ../g/c/',
    ],
    [
      '<img src="../a/assets/x%20y.svg"> [a](/src/a)',
      '<img src="../g/c/assets/x%20y.svg"> [a](/src/g/c)',
    ],
    ['[a](https://example.com/a/) [a](#a) [a](../ab)'],
  ]);
  rows('README.md', [['[a](src/a/preview?variant=a)', '[a](src/g/c/preview?variant=a)']]);
  rows('src/a/ingredient.md', [['[](../b) ![](assets/x.svg)', '[](../../b) ![](assets/x.svg)']]);
});

describe('package.json and tsconfig.json', () => {
  const manifest = (name) => ({
    ...MANIFEST,
    description: 'a',
    main: `src/${name}/index.js`,
    files: ['src', `!src/${name}/util.js`],
    sideEffects: [`./src/${name}/*.scss`],
    browser: { [`./src/${name}/util.js`]: false },
    exports: {
      [`./${name}`]: { sass: `./src/${name}/index.scss`, default: './dist/first.js' },
      [`./${name}/assets/*`]: `./src/${name}/assets/*`,
      './ab': './src/ab/index.js',
      './util': `./src/${name}/util.js`,
    },
    roux: {
      pantryRoot: 'src',
      helpers: `./src/${name}/util.js`,
      preview: { styles: `src/${name}/index.scss` },
    },
  });
  test('paths, subpaths and declarations', async () => {
    const textOf = (name) => JSON.stringify(manifest(name), null, '\t');
    const folder = pantry({ 'package.json': textOf('a'), 'test/x.js': 'import "ui/util"' });
    assert.deepEqual(await move(folder, 'a', 'g/c'), []);
    assert.equal(read(folder, 'package.json'), textOf('g/c'));
  });
  rows('tsconfig.build.json', [
    [
      '{ /* a */ "exclude": ["src/a/**", "src/ab",] }',
      '{ /* a */ "exclude": ["src/g/c/**", "src/ab",] }',
    ],
  ]);
  rows('src/a/tsconfig.json', [
    ['{"extends":"../../base.json"}', '{"extends":"../../../base.json"}'],
  ]);
});

test('a symbolic link keeps its target', async () => {
  const folder = pantry({
    'src/b/util.js': link('../a/util.js'),
    'src/a/lib': link('../../lib'),
    'src/a/main.js': link('index.js'),
  });
  await move(folder, 'a', 'g/c');
  const after = snapshot(folder);
  assert.deepEqual(
    ['b/util.js', 'g/c/lib', 'g/c/main.js'].map((file) => after[`src/${file}`]),
    ['-> ../g/c/util.js', '-> ../../../lib', '-> index.js'],
  );
});

describe('references that get a warning and are not rewritten', () => {
  for (const [file, text, expected] of [
    ['src/b/index.hbs', '\n {{> (lookup . "name")}}', /^2:2 .* computed/],
    ['src/b/index.js', 'import(`../${name}/index.js`)', /computed/],
    ['src/b/index.js', 'require("ui/" + name)', /computed/],
    ['src/b/index.js', 'import "@/a/util";', /"@\/a\/util" may need/],
    ['src/b/index.js', 'define(["text!ui/a/part.hbs"], () => {})', /"ui\/a\/part.hbs" may need/],
    ['src/b/model.js', 'exports.partial = "ui/a";', /^1:20 "ui\/a" may need/],
    ['src/b/ingredient.md', 'Use ui/a.\n\n    {{> ui/a}}', /"ui\/a" may need .* 1 more/],
    ['src/b/macro.njk', '{% include "../a/macro.njk" %}', /"..\/a\/macro.njk" may need/],
    ['.github/owners', '/src/a/ @team', /"\/src\/a\/" may need/],
    ['example/index.js', 'import "ui/a";', /"ui\/a" may need/],
  ]) {
    test(`${file}: ${text}`, async () => {
      const folder = pantry({ [file]: text, 'example/package.json': { name: 'example' } });
      const [{ line, column, message, file: named }, ...rest] = await move(folder, 'a', 'g/c');
      assert.match(`${line}:${column} ${message}`, expected);
      assert.deepEqual([named, rest], [path.join(folder, file), []]);
      assert.equal(read(folder, file), text);
    });
  }

  test('a url() in a mixin, which is relative to the style sheet that loads it', async () => {
    const folder = pantry({
      'lib/_x.scss': '@mixin x { b: url(../ab/assets/x.svg) }',
      'src/a/index.scss': '@use "../../lib/x"; a { @include x.x }',
    });
    const [{ message }] = await move(folder, 'a', 'g/c');
    assert.match(message, /x.svg" is relative to the style sheet that loads this one/);
  });

  rows('src/b/index.js', [['import(`./${name}.js`); require("other/" + name); "@x/ui/ab"']]);
  rows('site/a/docs.html', [['ui/a']], { files: { 'site/.roux-catalog': '' } });
});

describe('warnings about patterns and paths that a move may break', () => {
  const warningsFor = async (files, manifest) => {
    const folder = tree({
      'package.json': { name: 'ui', ...manifest },
      ...ingredients({ b: { 'index.js': '', 'local.json': '{}' }, 'x/b': { 'index.js': '' } }),
      ...files,
    });
    const warnings = await move(folder, 'b', 'g/c');
    return warnings.map(({ file, message }) => `${path.basename(file)} ${message}`).join('\n');
  };

  for (const [files, manifest, expected] of [
    [{ '.gitignore': '# b\n/b/local.json' }, {}, /^.gitignore .* no longer match g.c.local.json.$/],
    [{ '.npmignore': '/*/local.json' }, {}, /^.npmignore .* no longer match/],
    [{ '.gitignore': 'b' }, {}, /^.gitignore "b" will no longer match/],
    [{ '.gitignore': 'g/' }, {}, /^.gitignore "g." will now match/],
    [{ 'jest.config.js': 'exports.a = "<rootDir>/b/x.js"' }, {}, /"\/b\/x.js" may need/],
    [{ 'build.js': 'read(`${__dirname}/b`)' }, {}, /"\/b" may need/],
    [{ 'ci.yml': 'paths: "**/b/index.js"' }, {}, /"\/b\/index.js" may need/],
    [{ Makefile: 'cp dist/b/index.js .' }, {}, /"dist\/b\/index.js" may need/],
    [{ 'x.vue': '<a href="/b">' }, {}, /"\/b" may need/],
    [{ 'log.txt': `${' '.repeat(6e6)}ui/b` }, {}, /"ui\/b" may need/],
    [{}, { files: ['*/index.js'] }, /^package.json .* no longer match g.c.index.js.$/],
    [{}, { exports: { './b': './dist/b/index.js' } }, /"..dist.b.index.js" may be built from/],
    [{}, { main: 'dist/b.js' }, /"dist.b.js" may be built from/],
    [{ '.gitignore': '*.json\nnode_modules' }, { files: ['**/index.js', '*.md'] }, /^$/],
    [{ 'x.html': '<b>b</b> https://example.com/b/ x/b/index.js' }, { main: 'x/b/index.js' }, /^$/],
  ]) {
    test(`${Object.keys(files)} ${JSON.stringify(manifest)}: ${expected.source}`, async () =>
      assert.match(await warningsFor(files, manifest), expected));
  }
});
