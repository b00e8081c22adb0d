// Compares the graph and `check` with esbuild and Sass, on small pantries.
const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { compileWithTools, assertNoFileMissed, assertFailsAlike } = require('../support/real-tools');
const { tree, under, link, ingredients } = require('../support/tree');

const B = {
  'index.js': '',
  'index.scss': '',
  'secret.js': '',
  '_secret.scss': '',
  'secret.svg': '',
  'assets/x.svg': '',
};
const manifest = (fields) => ({ 'package.json': { name: 'ui', ...fields } });
const tsconfig = (compilerOptions) => ({ 'tsconfig.json': { compilerOptions } });
const packageAt = (folder, name, files, fields) =>
  under(folder, { 'package.json': { name, ...fields }, ...files });
const npm = (name, ...rest) => packageAt(`node_modules/${name}`, name, ...rest);
const workspace = (name, ...rest) => ({
  ...packageAt(`../${name}`, name, ...rest),
  [`node_modules/${name}`]: link(`../../${name}`),
});
const script = (text) => ({ 'a/index.js': text });
const typeScript = (text, name = 'x.ts') => ({
  ...script(`import "./${name}";`),
  [`a/${name}`]: text,
});
const styles = (text) => ({ 'a/index.scss': text });
const css = (text) => ({ ...script('import "./x.css";'), 'a/x.css': text });

/**
 * Tests the pantry `ui`, which has the ingredients `a` and `b`, and `files`.
 *
 * - `problems`: what `check` must report.
 * - `affects`: files that must affect `a`, besides those that the tools load.
 * - `unrelated`: files that must not affect `a`.
 * - `compareErrors`: false where the input is meant for a tool other than esbuild or Sass.
 */
function agrees(
  title,
  files,
  { problems = [], affects = [], unrelated = [], compareErrors = true } = {},
) {
  test(title, async () => {
    const all = { ...manifest(), ...ingredients({ a: {}, b: B }), ...files };
    const folder = path.join(tree(under('ui', all)), 'ui');
    const pantry = await initialize({ name: 'ui', path: folder });
    const [found, graph] = [await check(pantry), await buildGraph(pantry)];
    const results = await compileWithTools(pantry, folder);

    if (compareErrors) assertFailsAlike(found, results);
    const show = ({ rule, file }) => `${rule} ${path.relative(folder, file).replaceAll('\\', '/')}`;
    assert.deepEqual(
      found.map(show),
      problems,
      found.map(({ message }) => message).join('\n') || undefined,
    );
    assertNoFileMissed(graph, results);
    const affectsA = (file) => graph.affectedBy([path.join(folder, file)]).includes('ui/a');
    assert.deepEqual([...affects, ...unrelated].filter(affectsA), affects);
  });
}

describe('TypeScript', () => {
  for (const name of ['x.ts', 'x.tsx', 'x.mts', 'x.cts']) {
    agrees(`an unresolved import in ${name}`, typeScript('import "ui/nope";', name), {
      problems: [`unresolved a/${name}`],
    });
  }
  for (const [written, file] of [
    ['w.js', 'w.ts'],
    ['w.js', 'w.tsx'],
    ['w.jsx', 'w.tsx'],
    ['w.mjs', 'w.mts'],
    ['w.cjs', 'w.cts'],
    ['w', 'w/index.ts'],
    ['w.config', 'w.config.ts'],
  ]) {
    agrees(`${written} for ${file}`, {
      ...script(`import "../lib/${written}";`),
      [`lib/${file}`]: '',
    });
  }
  agrees(
    'both w.js and w.ts, since tools differ',
    { ...script('import "../w";'), 'w.js': '', 'w.ts': '' },
    { affects: ['w.js', 'w.ts'] },
  );
  agrees('a declared entry point', {
    ...manifest({ roux: { entryPoints: { javaScript: ['index.tsx', 'index.js'] } } }),
    'a/index.tsx': 'import "ui/b"; export const A = <T,>(p: T) => <p>{p as string}</p>;',
  });
  agrees(
    'types, from a declaration file and from @types',
    {
      ...typeScript(`import type { A } from "../one"; import { B } from "../two.js";
        import type { C } from "@scope/c"; export type D = import("../three").D | A | B | C;`),
      'one.d.ts': '/// <reference path="./globals.d.ts" />',
      'two.d.ts': '',
      'three.ts': '',
      'globals.d.ts': '',
      ...npm('@types/scope__c', { 'index.d.ts': '' }),
    },
    { affects: ['one.d.ts', 'two.d.ts', 'three.ts', 'globals.d.ts'] },
  );
  agrees(
    'types from a module that exists only as an ambient declaration',
    typeScript('import type A from "ambient";'),
    {
      problems: ['unresolved-type a/x.ts'],
    },
  );
  agrees(
    'types of an ingredient that does not exist',
    typeScript('import type A from "ui/nope";'),
    {
      problems: ['unresolved a/x.ts'],
      compareErrors: false,
    },
  );
  agrees(
    'a cycle through a type import',
    { ...typeScript('import type { B } from "ui/b";'), 'b/index.js': 'import "ui/a";' },
    { affects: ['b/index.js'] },
  );
  agrees('import = require()', {
    ...typeScript('import w = require("../w"); export = w;'),
    'w.ts': '',
  });
});

describe('syntax', () => {
  for (const text of [
    '@tag class A { @field accessor x = 1; static accessor #y; }',
    'export @tag class A {} @tag export class B {}',
    'import a from "../a.json" with { type: "json" }; import b from "../a.json" assert { type: "json" };',
    'using a = open(); await using b = open();',
    '/[\\p{L}--[a-z]]/v;',
    'module.exports = 1; return;',
    'var a = 1 <!-- an HTML comment',
    'export { a as "b c" } from "../a.json"; export * as d from "../a.json";',
  ]) {
    agrees(text, { ...script(text), 'a.json': { a: 1 } });
  }
  for (const text of [
    'class A { constructor(@Inject(B) private b: B) {} @a() @b.c d?: string; }',
    'export @tag abstract class A { @field accessor x = 1; declare y: 1; }',
    'const a = <T>b satisfies C; enum D { E } namespace F { export const g = 1; }',
    'function f<const T>(a: T): void; function f(a) {} declare module "m" { export const a: 1; }',
    'import { A } from "ui/b"; type A = 1; export { A }; declare const require: any;',
    'class A { @a!.b c; @(d[0]) e; }',
  ]) {
    agrees(text, {
      ...typeScript(text),
      ...tsconfig({ experimentalDecorators: text.includes('Inject') }),
    });
  }
  agrees('JSX', typeScript('export default <a.b c={1} {...d}><></></a.b>;', 'x.jsx'));
  agrees('sloppy mode', script('with (a) { var await = 010; }'), { compareErrors: false });
  agrees('broken TypeScript', typeScript('let a: = 1;'), { problems: ['syntax a/x.ts'] });
  agrees('types in JavaScript', script('let a: number;'), { problems: ['syntax a/index.js'] });
  agrees(
    'broken JSON',
    { ...script('import "./x.json";'), 'a/x.json': '{ a }' },
    { problems: ['syntax a/x.json'] },
  );
  agrees('JSON with a byte-order mark', { ...script('import "../x.json";'), 'x.json': '\uFEFF{}' });
  agrees('a file that is imported as text', {
    ...script(
      'import a from "../x.js" with { type: "text" }; import b from "../x.json" with { type: "bytes" }; use(a, b);',
    ),
    'x.js': 'import "./gone" (',
    'x.json': '{',
  });
  agrees('CSS that only a bundler accepts', css('a { color: red'), {
    problems: ['unread-file a/x.css'],
  });
  agrees(
    'invalid CSS that Sass loads',
    { ...styles('@use "x";'), 'a/x.css': 'a { color: red' },
    { problems: ['syntax a/x.css'] },
  );
});

describe('require', () => {
  for (const text of [
    '(function (require, module) { require("./gone"); })();',
    'var modules = { 1: [function ({ require }) { require("gone"); }] };',
    'function load() { require("gone"); function require() {} }',
    'function load() { if (a) { var require = b; } require("gone"); }',
    'try {} catch (require) { require("gone"); }',
    'try { require("optional"); } catch {}',
    'try { await import("optional"); } catch {} import("./gone").catch(() => {});',
    'require.resolve("gone");',
  ]) {
    agrees(text, script(text));
  }
  for (const text of [
    '{ let require; } require("gone");',
    'function f(require) {} require("gone");',
    'try { later(() => require("gone")); } catch {}',
    'try { import("gone"); } catch {}',
  ]) {
    agrees(text, script(text), { problems: ['unresolved a/index.js'] });
  }
  agrees(
    'require.resolve of a file, which is not loaded',
    { ...script('require.resolve("../w");'), 'w.js': 'import "./gone";' },
    { affects: ['w.js'] },
  );
  agrees('an optional require that resolves', script('try { require("ui/b"); } catch {}'), {
    affects: ['b/secret.js'],
  });
  agrees('an optional require of a missing file', script('try { require("../w"); } catch {}'), {
    affects: ['w.js', 'w/index.js'],
  });
  agrees(
    'a computed specifier',
    {
      ...script('require(`../locales/${a}.js`); import("../data/" + b);'),
      'locales/en.js': 'import "../w.js";',
      'data/x/y.json': '1',
      'w.js': '',
    },
    { affects: ['locales/new.js'], unrelated: ['other.js'] },
  );
  agrees(
    'a computed specifier in a model, which loads one file and not all',
    {
      'a/model.js': 'require("./" + name);',
      'a/a.test.js': 'require("not-installed"); require("../w");',
      'w.js': '',
    },
    { affects: ['w.js'] },
  );
  agrees(
    'import.meta.glob',
    {
      ...script('import.meta.glob(["../lib/*.{js,ts}", "!**/skip.js"]);'),
      'lib/x.ts': 'import "../w.js";',
      'lib/skip.js': '(',
      'w.js': '',
    },
    { affects: ['lib/x.ts', 'w.js'] },
  );
});

describe('packages', () => {
  const vendor = (fields) => ({
    ...script('require("../vendor/x");'),
    ...packageAt('vendor/x', 'x', { 'lib/main.js': '', 'lib/web.js': '' }, fields),
  });
  agrees('a folder with main', vendor({ main: 'lib/main' }), {
    affects: ['vendor/x/package.json'],
  });
  agrees('a folder with main and browser', vendor({ main: 'lib/main.js', browser: 'lib/web.js' }), {
    affects: ['vendor/x/lib/main.js'],
  });
  agrees('a folder whose main is missing', vendor({ main: 'gone.js' }), {
    problems: ['unresolved a/index.js'],
  });
  agrees('the browser field, which replaces and removes modules', {
    ...manifest({ browser: { './w.js': './web.js', gone: false } }),
    ...script('import "../w.js"; import "gone";'),
    'w.js': '',
    'web.js': '',
  });

  const imports = manifest({
    imports: {
      '#lib/*': './lib/*',
      '#b/*': './b/*',
      '#env': { node: './lib/node.js', default: './lib/x.js' },
    },
  });
  const lib = { 'lib/x.js': 'import "ui/b";', 'lib/node.js': '', 'lib/t.ts': '', 'lib/x.css': '' };
  agrees(
    'imports',
    { ...imports, ...lib, ...script('import "#lib/t.js"; import "#env";') },
    { affects: ['lib/node.js', 'package.json'] },
  );
  agrees(
    'imports, to a missing file',
    { ...imports, ...script('import "#lib/gone.js";') },
    { problems: ['unresolved a/index.js'], affects: ['lib/gone.js'] },
  );
  agrees(
    'imports, to a private file',
    { ...imports, ...script('import "#b/secret.js";') },
    { problems: ['private-path a/index.js'] },
  );
  agrees('imports, in CSS', { ...imports, ...lib, ...css('@import "#lib/x.css";') });

  const exports = manifest({ exports: { './utils': './lib/x.js', './inner': './b/secret.js' } });
  agrees("the pantry's own exports", { ...exports, ...lib, ...script('import "ui/utils";') });
  agrees(
    "the pantry's own exports, to a private file",
    { ...exports, ...script('import "ui/inner";') },
    { problems: ['private-path a/index.js'] },
  );

  const paths = { '@/*': ['./gone/*', './*'] };
  const aliased = { ...lib, ...script('import "@/lib/t"; import "@/lib/x.js";') };
  agrees('paths', { ...tsconfig({ paths }), ...aliased }, { affects: ['tsconfig.json'] });
  agrees('paths, in jsconfig.json', {
    'jsconfig.json': { compilerOptions: { paths } },
    ...aliased,
  });
  agrees(
    'paths, from a base with comments',
    {
      'tsconfig.json': '{ "extends": "./config/base", /* why */ }',
      'config/base.json': '// why\n{ "compilerOptions": { "paths": { "@/*": ["../*"], } } }',
      ...aliased,
    },
    { affects: ['config/base.json'] },
  );
  agrees('paths, from a package', {
    'tsconfig.json': { extends: ['@org/config/base.json'] },
    ...npm('@org/config', {
      'base.json': { compilerOptions: { paths: { '@/*': ['${configDir}/*'] } } },
    }),
    ...aliased,
  });
  agrees('paths, with a missing base config', {
    'tsconfig.json': { extends: '@org/gone', compilerOptions: { paths } },
    ...aliased,
  });
  agrees(
    "paths, in a reference, as in Vite's templates",
    {
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
      'tsconfig.app.json': { compilerOptions: { paths } },
      ...aliased,
    },
    { affects: ['lib/t.ts', 'tsconfig.app.json'], compareErrors: false },
  );
  agrees('paths that match no file, falling back to a package', {
    ...tsconfig({ paths: { '*': ['./types/*'] } }),
    ...script('import "kit";'),
    ...workspace('kit', { 'index.js': '' }),
  });
  agrees('a tsconfig.json that has been deleted', typeScript(''), {
    affects: ['tsconfig.json'],
    unrelated: ['lib/tsconfig.json'],
  });
  agrees('baseUrl', { ...tsconfig({ baseUrl: '.' }), ...lib, ...script('import "lib/t";') });
  agrees(
    'no baseUrl',
    { ...tsconfig({}), ...lib, ...script('import "lib/t";') },
    { problems: ['unresolved a/index.js'] },
  );
  agrees('paths, in CSS', {
    ...tsconfig({ paths }),
    ...lib,
    'x.svg': '',
    ...css('@import "@/lib/x.css"; a { b: url(@/x.svg) }'),
  });
  agrees(
    'paths, to a private file',
    { ...tsconfig({ paths }), ...script('import "@/b/secret";') },
    { problems: ['private-path a/index.js'] },
  );
  agrees(
    'paths, to a missing file',
    { ...tsconfig({ paths }), ...script('import "@/lib/gone";') },
    { problems: ['unresolved a/index.js'], affects: ['lib/gone.ts'] },
  );
  agrees('the JSX runtime of a workspace package', {
    ...tsconfig({ jsx: 'react-jsx', jsxImportSource: 'kit' }),
    ...typeScript('use(<p />);', 'x.tsx'),
    ...workspace('kit', { 'jsx-runtime.js': 'export const jsx = 1;' }),
  });

  const tokens = {
    'index.js': 'import "./deep.js";',
    'deep.js': '',
    '_colors.scss': '@use "deep";',
    '_deep.scss': '',
    'unused.js': '',
  };
  agrees(
    'a linked workspace package',
    {
      ...workspace('tokens', tokens),
      ...script('import "tokens";'),
      ...styles('@use "tokens/colors";'),
    },
    {
      affects: ['../tokens/package.json', 'node_modules/tokens/deep.js'],
      unrelated: ['../tokens/unused.js'],
    },
  );
  agrees('a linked package with exports', {
    ...workspace('tokens', tokens, {
      exports: { '.': { sass: './_colors.scss', import: './index.js' } },
    }),
    ...script('import "tokens";'),
    ...styles('@use "pkg:tokens";'),
  });
  agrees(
    'an installed package, whose imports are not followed',
    { ...npm('tokens', { ...tokens, 'deep.js': 'import "ui/b";' }), ...script('import "tokens";') },
    { unrelated: ['b/index.js'], compareErrors: false },
  );
  agrees(
    'a file that an installed package lacks',
    { ...npm('tokens', tokens), ...script('import "tokens/gone";') },
    { problems: ['unresolved a/index.js'] },
  );
  agrees(
    'a file that the package does not export',
    { ...npm('tokens', tokens, { exports: './index.js' }), ...script('import "tokens/deep.js";') },
    { problems: ['unresolved a/index.js'] },
  );
  agrees(
    'a custom export condition',
    {
      ...workspace('tokens', tokens, { exports: { './*': { svelte: './*.js' } } }),
      ...script('import "tokens/deep";'),
    },
    { affects: ['../tokens/deep.js'], compareErrors: false },
  );
  agrees(
    'a package with a source condition and a default',
    {
      ...workspace('tokens', tokens, { exports: { source: './unused.js', default: './deep.js' } }),
      ...script('import "tokens";'),
    },
    { affects: ['../tokens/deep.js', '../tokens/unused.js'] },
  );
});

describe('styles', () => {
  agrees('pkg:', styles('@use "pkg:ui/b";'), { affects: ['b/index.scss'] });
  agrees('pkg:, to a private file', styles('@use "pkg:ui/b/secret";'), {
    problems: ['private-path a/index.scss'],
    compareErrors: false,
  });
  for (const name of ['ui/nope', 'nope']) {
    agrees(`pkg:${name}`, styles(`@use "pkg:${name}";`), { problems: ['unresolved a/index.scss'] });
  }
  agrees('the indented syntax', {
    ...styles('@use "../x";'),
    '_x.sass': '// @use "gone"\n  @use "gone"\n@use "ui/b"\n@import y, z\n',
    'y.sass': '',
    'z.scss': '',
  });
  agrees(
    'an unresolved import in the indented syntax',
    { ...styles('@use "x";'), 'a/x.sass': '@use "gone"' },
    { problems: ['unresolved a/x.sass'] },
  );
  const loadCss = (url) => styles(`@use "sass:meta"; $x: b; @include meta.load-css("${url}");`);
  agrees('load-css of a computed path', {
    ...loadCss('../themes/#{$x}'),
    'themes/_b.scss': '@use "../base";',
    'themes/_unused.scss': '@use "gone";',
    '_base.scss': '',
  });
  agrees('load-css of a computed ingredient', {
    ...loadCss('ui/#{$x}'),
    'b/index.scss': '@use "../base";',
    '_base.scss': '',
  });
  agrees('an import-only file', {
    ...styles('@import "../x";'),
    '_x.scss': '',
    '_x.import.scss': '',
  });
  for (const other of ['_p.scss', 'p.sass']) {
    agrees(
      `p.scss and ${other}`,
      { ...styles('@use "p";'), 'a/p.scss': '', [`a/${other}`]: '' },
      { problems: ['ambiguous-import a/index.scss'] },
    );
  }
  agrees(
    'two index files',
    { ...styles('@use "p";'), 'a/p/index.scss': '', 'a/p/_index.scss': '' },
    { problems: ['ambiguous-import a/index.scss'] },
  );
  agrees('p.scss, p.css and p/index.scss', {
    ...styles('@use "../p";'),
    'p.scss': '',
    'p.css': '',
    'p/index.scss': '',
  });

  agrees('url() in Sass', styles('a { b: url("../b/assets/x.svg#id"), url(../x.svg?v=1) }'), {
    problems: ['dead-url a/index.scss'],
    affects: ['b/assets/x.svg', 'x.svg'],
  });
  agrees('url(), to a private file', styles('a { b: url(../b/secret.svg) }'), {
    problems: ['private-path a/index.scss'],
  });
  agrees(
    'url() that a mixin writes',
    {
      ...styles('@use "../lib/deep/font"; @include font.face($dir: "../fonts");'),
      'lib/deep/_font.scss': '@mixin face($dir) { a { src: url("#{$dir}/f.woff2") } }',
      'fonts/f.woff2': '',
    },
    { affects: ['fonts/f.woff2'] },
  );
  agrees(
    'image-set()',
    { ...styles('a { b: image-set("../x.svg" 1x, "y.svg" type("image/svg+xml")) }'), 'x.svg': '' },
    { problems: ['dead-url a/index.scss'], affects: ['x.svg'], unrelated: ['y.svg'] },
  );
  agrees(
    'URLs that name no file',
    styles(
      'a { b: url(#id), url(/x.svg), url(//x.test/y), url("data:,"), url(""), url(var(--a)) }',
    ),
  );
  agrees('@import and url() in CSS', {
    ...css('@import "../y.css" layer(a); @import url(../z.css);'),
    'y.css': 'a { b: url(x.svg) }',
    'z.css': '',
    'x.svg': '',
  });
  agrees('@import of a linked package in CSS', {
    ...css('@import "kit/x.css"; @import "kit";'),
    ...workspace('kit', { 'x.css': '', 'y.css': '' }, { main: 'y.css' }),
  });
  agrees('a missing @import in CSS', css('@import "./gone.css";'), {
    problems: ['unresolved a/x.css'],
  });
  agrees(
    'a missing @import in CSS, which Sass leaves in its output',
    { ...styles('@use "x";'), 'a/x.css': '@import "./gone.css";' },
    { problems: ['dead-url a/x.css'] },
  );
  agrees('composes', {
    ...script('import "./x.module.css";'),
    'a/x.module.css': '.a { composes: b from "../y.module.css" }',
    'y.module.css': '.b { top: 0 }',
  });
  agrees(
    'new URL()',
    {
      ...script(
        'new Worker(new URL("../w.js", import.meta.url)); new URL("../x.svg", import.meta.url); new URL("../y.svg", base);',
      ),
      'w.js': 'import "ui/b";',
      'x.svg': '',
      'y.svg': '',
    },
    { affects: ['w.js', 'b/index.js', 'x.svg'], unrelated: ['y.svg'] },
  );
  agrees(
    'new URL() of a worker in TypeScript',
    { ...script('new Worker(new URL("../w.js", import.meta.url));'), 'w.ts': '' },
    { affects: ['w.ts'] },
  );
  agrees(
    'an unresolved import in a worker',
    { ...script('new Worker(new URL("./w.js", import.meta.url));'), 'a/w.js': 'import "./gone";' },
    { problems: ['unresolved a/w.js'], compareErrors: false },
  );
  agrees('new URL() of a script that is only copied', {
    ...script('fetch(new URL("./w.js", import.meta.url));'),
    'a/w.js': 'import "./gone";',
  });
});

describe('encodings', () => {
  const latin = (text) => Buffer.from(text, 'latin1');
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  agrees('Sass in Windows-1252', styles(latin('/* café */')), {
    problems: ['syntax a/index.scss'],
  });
  agrees('Sass in UTF-16', styles(utf16('a { top: 0 }')), { problems: ['syntax a/index.scss'] });
  agrees('Sass with a byte-order mark', styles('\uFEFF@use "ui/b";'));
  agrees('a script in UTF-16', script(utf16('use();')), { problems: ['syntax a/index.js'] });
  agrees('a script in Windows-1252', script(latin('use("café");')), {
    problems: ['encoding a/index.js'],
  });
  agrees('CSS in Windows-1252', css(latin('/* café */')), { problems: ['encoding a/x.css'] });
});
