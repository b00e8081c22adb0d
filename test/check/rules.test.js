const escapeRegExp = require('lodash/escapeRegExp');
const { initialize } = require('roux');
const encodings = require('../support/encodings');
const { PLAIN } = require('../support/pantry');
const { rule } = require('../support/rules');
const { tree, link, ingredients, installed } = require('../support/tree');

const main = (files, others = {}) => ({
  button: { ...PLAIN, '_secret.scss': '', 'secret.js': '', 'secret.hbs': '', 'assets/x.svg': '' },
  main: files,
  ...others,
});
const KIT = installed('kit', { logo: PLAIN });
const declaring = (field) => ({ ...KIT, 'package.json': { name: 'ui', [field]: { kit: '1' } } });

rule('empty-pantry', 'error', (reports, allows) => {
  reports('no ingredient', {}, 'package.json:1:1', /Add a folder/);
  reports(
    'a missing root',
    {},
    '../package.json:1:1',
    /"roux.pantryRoot" names a missing folder, .*src/,
    { 'package.json': { roux: { pantryRoot: 'src' } } },
  );
  allows('one ingredient', { a: {} });
});

rule('invalid-name', 'error', (reports, allows) => {
  reports(
    'an ingredient, however often used',
    { 'my.button': PLAIN, main: { 'index.js': 'require("ui/my.button")' } },
    'my.button/ingredient.md:1:1',
    /"my.button"/,
  );
  reports('the pantry root', { '.': {}, a: {}, b: {} }, 'ingredient.md:1:1', /hides every folder/);
  const files = ingredients({ a: PLAIN, b: { 'index.js': 'require("My UI/a")' } });
  reports('a pantry', () => initialize({ name: 'My UI', path: tree(files) }), ':1:1', /"My UI"/);
  allows('capitals, digits and underscores', { 'Forms/date_2': {} });
});

rule('syntax', 'error', (reports, allows) => {
  reports(
    'Handlebars',
    main({ 'index.hbs': 'a\n{{#if x}}{{/each}}' }),
    'main/index.hbs:2:4',
    /if doesn't match each/,
  );
  reports(
    'JavaScript',
    main({ 'index.js': 'import a from "./a";\nvar 1;' }),
    'main/index.js:2:5',
    /Unexpected token/,
  );
  reports(
    'Sass, with no missing-style',
    main({ 'index.scss': '\n.a {', 'index.hbs': '{{> ui/button}}' }),
    'main/index.scss:2:1',
    /Unclosed block/,
  );
  reports(
    'a file over 5 MB',
    main({ 'index.js': ';'.repeat(5 * 2 ** 20 + 1) }),
    'main/index.js:1:1',
    /5 MB/,
  );
  allows(
    'imported JSON over 5 MB',
    main({ 'index.js': 'require("./a.json");', 'a.json': ['a'.repeat(5 * 2 ** 20)] }),
  );
  reports('a folder', main({ 'index.js/': '' }), 'main/index.js:1:1', /not a regular file/);
  reports(
    'deep JavaScript',
    main({ 'index.js': '['.repeat(1e5) }),
    'main/index.js:1:1',
    /nested too deeply/,
  );
  reports(
    'deep Sass',
    main({ 'index.scss': 'a{'.repeat(1e5) + '}'.repeat(1e5) }),
    'main/index.scss:1:1',
    /nested too deeply/,
  );
  reports(
    'deep Handlebars',
    main({ 'index.hbs': '{{#a}}\n'.repeat(1e5) }),
    'main/index.hbs:1001:1',
    /nested too deeply/,
  );
  for (const [name, text] of [
    ['x.ts', `type A = ${'['.repeat(1e5)}`],
    ['x.tsx', '<a>'.repeat(1e5)],
  ]) {
    reports(
      `deep ${name}`,
      main({ 'index.js': `import "./${name}";`, [name]: text }),
      `main/${name}:1:1`,
      /nested too deeply/,
    );
  }
  reports(
    'JSON',
    main({ 'index.js': 'import "./x.json";', 'x.json': '{\n  a: 1 }' }),
    'main/x.json:2:3',
    /not valid JSON/,
  );
  reports(
    'Sass that is not UTF-8',
    main({ 'index.scss': Buffer.from('/* café */', 'latin1') }),
    'main/index.scss:1:1',
    /saved as Windows-1252, but Sass reads only UTF-8/,
  );
  allows(
    'a chain of 20,000 calls',
    main({ 'index.js': `require("ui/button")${'.a()'.repeat(2e4)}` }),
  );
  for (const next of ['@use "ui/gone";', '.a { top: 0 }', '$a: 1;']) {
    reports(
      `no semicolon before ${next}`,
      main({ 'index.scss': `@use "ui/button"\n${next}` }),
      'main/index.scss:1:1',
      /Expected ";"/,
    );
  }
  reports(
    'an open block',
    main({ 'index.hbs': '\n{{#if a}}{{#b}}{{/b}}\nx' }),
    'main/index.hbs:3:2',
    /opens on line 2 is not closed/,
  );
  allows('a broken file that nothing reaches', main({ 'main.test.js': '(' }));
  allows("another pantry's broken file", main({ 'index.js': 'require("kit/logo")' }), {
    ...declaring('dependencies'),
    'node_modules/kit/logo/index.js': '(',
  });
});

rule('unresolved', 'error', (reports, allows) => {
  const script = (request) => main({ 'index.js': `require('${request}')`, 'helper.js': '' });
  const at = 'main/index.js:1:9';
  reports('an ingredient', script('ui/buton'), at, /no ingredient "buton". Did you mean "button"/);
  reports('an unmarked folder', script('ui/draft'), at, /holds no ingredient.md/, {
    'draft/README.md': '',
  });
  reports('letter case', script('ui/Button'), at, /Did you mean "button"/);
  reports(
    "another pantry's ingredient",
    script('kit/lgo'),
    at,
    /Did you mean "logo"/,
    declaring('dependencies'),
  );
  reports('a file', script('./helpr'), at, /no such file. Did you mean ".\/helper"/);
  reports(
    'a private path of its own',
    script('ui/main/helpr'),
    at,
    /Did you mean "ui\/main\/helper"/,
  );
  reports(
    'an asset',
    script('ui/button/assets/y.svg'),
    at,
    /Did you mean "ui\/button\/assets\/x.svg"/,
  );
  reports(
    'a package',
    script('kiit/logo'),
    at,
    /"kiit" is not installed. Did you mean "kit\/logo"/,
    declaring('dependencies'),
  );
  reports('a broken package', script('kit/logo'), at, /Cannot parse .*package.json/, {
    'node_modules/kit/package.json': '{',
  });
  reports(
    'Sass, with no missing-style',
    main({ 'index.scss': '@use "ui/buton";', 'index.hbs': '{{> ui/button}}' }),
    'main/index.scss:1:6',
    /"button"/,
  );
  reports(
    'a Sass partial',
    main({ 'index.scss': '@use "colours";', '_colors.scss': '' }),
    'main/index.scss:1:6',
    /Did you mean "colors"/,
  );
  reports(
    'a partial',
    main({ 'index.hbs': '{{> button}}' }),
    'main/index.hbs:1:1',
    /no such partial. Did you mean "ui\/button"/,
  );
  reports(
    'a partial beside the template',
    main({ 'index.hbs': '{{> parts/row}}', 'parts/row.hbs': '' }),
    'main/index.hbs:1:1',
    /Did you mean "ui\/main\/parts\/row"/,
  );
  reports(
    'a slot that no caller fills',
    main(
      { 'index.hbs': '{{> slot}}' },
      { other: { 'index.hbs': '{{#*inline "slot"}}{{/inline}}' } },
    ),
    'main/index.hbs:1:1',
    /no such partial/,
  );
  allows(
    'a slot that a caller fills',
    main(
      { 'index.hbs': '{{> slot}}' },
      { page: { 'index.hbs': '{{#> ui/main}}{{#*inline "slot"}}{{/inline}}{{/ui/main}}' } },
    ),
  );
  allows(
    "a preview's own template",
    main({
      'index.hbs': '',
      'preview.hbs': '{{> ingredient}}{{> ui/main/frame}}',
      'frame.hbs': '{{> ingredient}}',
    }),
  );
  allows('any path in a package that is not a pantry', script('plain/by/exports'), {
    'node_modules/plain/index.js': '',
  });
  reports(
    'a declared file',
    { a: {} },
    'package.json:1:22',
    /"roux.helpers" cannot be resolved: there is no file gone.js/,
    { 'package.json': { name: 'ui', roux: { helpers: './gone.js' } } },
  );
  reports(
    'an alias of a tsconfig.json that cannot be parsed',
    script('@/x'),
    at,
    /tsconfig.json cannot be used/,
    { 'tsconfig.json': '{ "compilerOptions": ' },
  );
  allows('a tsconfig.json that cannot be parsed, where no name needs it', script('plain'), {
    'tsconfig.json': '{ "compilerOptions": ',
    'node_modules/plain/index.js': '',
  });
  const asset = (name) => main({ 'index.hbs': `{{rouxAsset "${name}"}}` });
  reports('rouxAsset', asset('ui/button/assets/y.svg#id'), 'main/index.hbs:1:1', /no such file/);
  reports(
    'rouxAsset of a missing ingredient',
    asset('ui/buton/assets/x.svg'),
    'main/index.hbs:1:1',
    /Did you mean "button"/,
  );
  reports(
    'rouxAsset of a private file',
    asset('ui/button/secret.js'),
    'main/index.hbs:1:1',
    /assets/,
  );
  allows("a pantry's file outside its ingredients", script('kit/util'), {
    ...KIT,
    'node_modules/kit/util.js': '',
  });
  allows(
    "a subpath in a pantry's exports",
    script('kit/util'),
    installed('kit', { logo: {} }, { exports: { './util': './x.js' } }),
  );
  const umd = (required) => ({
    a: {
      'index.js': `if (typeof define === 'function') define(['amd-only'], f);
else if (typeof module === 'object') module.exports = f(require('${required}'));`,
    },
  });
  allows('a name that only the AMD branch of UMD asks for', umd('node:path'));
  reports('a name that both branches ask for', umd('amd-only'), 'a/index.js:1:43', /amd-only/);
});

rule('missing-entry-point', 'error', (reports, allows) => {
  const look = { look: { 'index.scss': '' } };
  reports(
    'a script',
    main({ 'index.js': 'import "ui/look";' }, look),
    'main/index.js:1:8',
    /no "javaScript" entry point.*sass \(index.scss\)/,
  );
  reports(
    'a template, with no missing-style',
    main({ 'index.hbs': '{{> ui/look}}' }, look),
    'main/index.hbs:1:1',
    /no "handlebars"/,
  );
  allows(
    'another entry point, asked for by key',
    main({ 'index.js': 'import "ui/look?entry=sass";' }, look),
  );
});

rule('private-path', 'error', (reports, allows) => {
  const message = /names a private file of "ui\/button"/;
  reports(
    'an ingredient path',
    main({ 'index.scss': '@use "ui/button/secret";' }),
    'main/index.scss:1:6',
    message,
  );
  reports(
    'a relative path',
    main({ 'index.js': 'require("../button/secret")' }),
    'main/index.js:1:9',
    message,
  );
  reports(
    'a relative partial',
    main({ 'index.hbs': '{{> ../button/secret}}' }),
    'main/index.hbs:1:1',
    message,
  );
  const rooted = installed('kit', { logo: { 'secret.js': '' } }, { roux: { pantryRoot: 'src' } });
  reports(
    'a file path through the pantry root',
    main({ 'index.js': 'require("kit/src/logo/secret")' }),
    'main/index.js:1:9',
    /"kit\/logo"/,
    rooted,
  );
  allows(
    'its own file, and an asset',
    main({
      'index.hbs': '{{> ui/main/row}}',
      'row.hbs': '',
      'index.js': 'import "ui/button/assets/x.svg";',
    }),
  );
  const b = { 'static/x.svg': '', 'x.svg': '' };
  const using = (url) => ({ a: { 'index.scss': `a { b: url(${url}) }` }, b });
  allows("a URL into another ingredient's static folder", using('../b/static/x.svg'));
  reports(
    "a URL to another ingredient's private file",
    using('../b/x.svg'),
    'a/index.scss:1:12',
    /private file/,
  );
});

rule('relative-ingredient', 'error', (reports, allows) => {
  reports(
    'Sass',
    main({ 'index.scss': '@use "../button";' }),
    'main/index.scss:1:6',
    /Write "ui\/button"/,
  );
  reports(
    'an asset',
    main({ 'index.js': 'import "../button/assets/x.svg";' }),
    'main/index.js:1:8',
    /Write "ui\/button\/assets\/x.svg"/,
  );
  allows(
    'a file outside every ingredient, and a relative path back into its own folder',
    main({ 'index.scss': '@use "../base"; @use "../main/own";', '_own.scss': '' }),
    { '_base.scss': '' },
  );
});

rule('relative-partial', 'error', (reports, allows) => {
  reports(
    'its own file',
    main({ 'index.hbs': '{{> ./row}}', 'row.hbs': '' }),
    'main/index.hbs:1:1',
    /Write "ui\/main\/row"/,
  );
  reports(
    'another ingredient',
    main({ 'index.hbs': '{{> "../button"}}' }),
    'main/index.hbs:1:1',
    /Write "ui\/button"/,
  );
  reports(
    'a missing file',
    main({ 'index.hbs': '{{> ./gone}}' }),
    'main/index.hbs:1:1',
    /full ingredient path/,
  );
  allows('a relative context', main({ 'index.hbs': '{{> ui/main/row ../item}}', 'row.hbs': '' }));
});

rule('unnormalized-path', 'error', (reports, allows) => {
  for (const subpath of ['./row', '../button/secret', '/row']) {
    reports(
      subpath,
      main({ 'index.hbs': `{{> ui/main/${subpath}}}`, 'row.hbs': '' }),
      'main/index.hbs:1:1',
      /segment/,
    );
  }
  allows('a dot in a name', main({ 'index.hbs': '{{> "ui/main/row.wide"}}', 'row.wide.hbs': '' }));
});

rule('cycle', 'warning', (reports, allows) => {
  const cycle = {
    a: { 'index.js': 'require("ui/c")', 'index.scss': '' },
    b: { 'index.js': '', 'index.scss': '@use "ui/a";' },
    c: { 'index.js': 'require("ui/b")' },
  };
  reports('a cycle across languages', cycle, 'a/index.js:1:9', /ui\/a → ui\/c → ui\/b → ui\/a/);
  allows('a cycle that a preview closes', {
    ...cycle,
    c: { 'index.js': '', 'preview.js': 'require("ui/b")' },
  });
});

rule('nested-ingredient', 'warning', (reports, allows) => {
  reports(
    'an ingredient.md at any depth',
    { a: { 'x/y/ingredient.md': '' } },
    'a/x/y/ingredient.md:1:1',
    /inside the ingredient "ui\/a"/,
  );
  allows('an installed package', {
    a: { 'node_modules/x/ingredient.md': '', 'docs/ingredient.md/': '' },
  });
});

rule('misnamed-entry-point', 'warning', (reports, allows) => {
  for (const [name, meant] of [
    ['Index.scss', 'index.scss'],
    ['_index.scss', 'index.scss'],
    ['index.handlebars', 'index.hbs'],
    ['Model.js', 'model.js'],
  ]) {
    reports(name, { a: { [name]: '' } }, `a/${name}:1:1`, new RegExp(`Rename it to ${meant}`));
  }
  reports(
    'Sass, with no missing-style',
    main({ '_index.scss': '@use "ui/button";', 'index.hbs': '{{> ui/button}}' }),
    'main/_index.scss:1:1',
    /exact/,
  );
  reports('Ingredient.md', { a: {} }, 'forms/b/Ingredient.md:1:1', /Rename the file/, {
    'forms/b/Ingredient.md': '',
  });
  allows('a similar name beside the real entry point', {
    a: { 'index.scss': '', '_index.scss': '' },
  });
  allows('a private Model.js', { a: { 'index.js': 'require("./Model")', 'Model.js': '' } });
});

rule('missing-style', 'warning', (reports, allows) => {
  const twice = { 'index.hbs': '{{> ui/button}}{{> ui/button}}' };
  reports(
    'a template, once',
    main({ ...twice, 'index.scss': '' }),
    'main/index.hbs:1:1',
    /Add `@use "ui\/button";`/,
  );
  reports('an ingredient with no Sass', main(twice), 'main/index.hbs:1:1', /index.scss/);
  allows(
    'Sass that loads it through another',
    main(
      { ...twice, 'index.scss': '@use "ui/all";' },
      { all: { 'index.scss': '@forward "ui/button";' } },
    ),
  );
  allows(
    'a preview, and an ingredient with no styles',
    main(
      { 'preview.hbs': '{{> ui/button}}', 'index.hbs': '{{> ui/bare}}' },
      { bare: { 'index.hbs': '' } },
    ),
  );
});

rule('undeclared-pantry', 'warning', (reports, allows) => {
  const users = main({ 'index.js': 'require("kit/logo")', 'index.scss': '@use "kit/logo";' });
  reports('a pantry, once', users, 'main/index.js:1:9', /"kit" is in use/, KIT);
  for (const field of ['dependencies', 'peerDependencies']) allows(field, users, declaring(field));
});

rule('empty-docs', 'warning', (reports, allows) => {
  reports(
    'a heading alone',
    { a: { 'ingredient.md': '# A\n\n<!-- to do -->' } },
    'a/ingredient.md:1:1',
    /no description/,
  );
  allows('a paragraph alone', { a: { 'ingredient.md': 'Does a thing.' } });
});

rule('ambiguous-import', 'error', (reports, allows) => {
  const twins = { 'p.scss': '', '_p.scss': '' };
  reports(
    'a file and a partial',
    main({ ...twins, 'index.scss': '@use "p";' }),
    'main/index.scss:1:6',
    /both p.scss and _p.scss/,
  );
  allows('the exact name of one', main({ ...twins, 'index.scss': '@use "_p";' }));
});

rule('misspelt-partial', 'warning', (reports, allows) => {
  const block = (name) => main({ 'index.hbs': `{{#> ${name}}}x{{/${name}}}`, 'row.hbs': '' });
  reports(
    'an ingredient',
    block('ui/buton'),
    'main/index.hbs:1:1',
    /fallback.*Did you mean "button"/,
  );
  reports(
    'a private partial',
    block('ui/main/rows'),
    'main/index.hbs:1:1',
    /Did you mean "ui\/main\/row"/,
  );
  allows('a slot', block('button'));
  allows('a name that resembles no ingredient', block('ui/something-else'));
});

rule('unresolved-type', 'warning', (reports, allows) => {
  const files = main({ 'index.js': 'import "./x";', 'x.ts': 'import type A from "kit";' });
  reports('a package that is not installed', files, 'main/x.ts:1:20', /"kit" has no types/);
  allows('a package of types', files, { 'node_modules/@types/kit/index.d.ts': '' });
});

rule('dead-url', 'warning', (reports, allows) => {
  const url = (text, files) =>
    main({ 'index.scss': `a { b: url(${text}) }`, 'assets/y.svg': '', ...files });
  const at = 'main/index.scss:1:12';
  reports('a missing file', url('gone.png'), at, /"gone.png" cannot be resolved/);
  reports('a misspelt file', url('assets/yy.svg#id'), at, /Did you mean "assets\/y.svg#id"/);
  reports(
    'a path from the assets folder',
    url('y.svg?v=1'),
    at,
    /only a preview.*Write "assets\/y.svg\?v=1"/,
  );
  reports(
    'new URL()',
    main({ 'index.js': 'new URL("./gone.svg", import.meta.url);' }),
    'main/index.js:1:9',
    /no such file/,
  );
  allows('an ingredient path', url('ui/button/assets/x.svg'));
  allows('a name with escapes', url('"assets/a%20b.svg"', { 'assets/a b.svg': '' }));
  allows(
    'a path from the entry point',
    main({
      'index.scss': '@use "parts/p";',
      'parts/_p.scss': 'a { b: url(assets/y.svg) }',
      'assets/y.svg': '',
    }),
  );
  allows('a file of a package', url('~face/f.woff2'), {
    'node_modules/face/package.json': {},
    'node_modules/face/f.woff2': '',
  });
});

rule('unread-file', 'warning', (reports, allows) => {
  for (const name of ['x.vue', 'x.svelte', 'x.less']) {
    reports(
      name,
      main({ 'index.js': `import "./${name}";`, [name]: '' }),
      `main/${name}:1:1`,
      /neither checked nor in the graph/,
    );
  }
  const declared = (filename) => ({
    'package.json': { name: 'ui', roux: { entryPoints: { other: filename } } },
  });
  for (const name of ['index.less', 'index.njk']) {
    reports(
      `a declared ${name}`,
      { a: { [name]: '' } },
      `a/${name}:1:1`,
      /neither checked/,
      declared(name),
    );
  }
  reports(
    'Nunjucks that is declared as Handlebars',
    { a: { 'index.njk': '' } },
    'a/index.njk:1:1',
    /neither/,
    {
      'package.json': { name: 'ui', roux: { entryPoints: { handlebars: 'index.njk' } } },
    },
  );
  allows('a declared picture', { a: { 'logo.svg': '' } }, declared('logo.svg'));
  allows(
    'a picture, and source that is imported as text',
    main({ 'index.js': 'import "./x.png"; import "./x.vue?raw";', 'x.png': '', 'x.vue': '' }),
  );
});

rule('encoding', 'warning', (reports, allows) => {
  for (const [name, hex] of [
    ['Shift_JIS', '82b182ea82cd837b835e839382c582b78142'],
    ['windows-1251', 'ddf2ee20eaedeeefeae020e4ebff20eef2eff0e0e2eae820f4eef0ecfb2e'],
  ]) {
    for (const file of ['ingredient.md', 'index.hbs']) {
      reports(
        `${file} in ${name}`,
        { a: { [file]: Buffer.from(hex, 'hex') } },
        `a/${file}:1:1`,
        new RegExp(name),
      );
    }
  }
  for (const [name, encode] of Object.entries(encodings)) {
    const text = encode('Il dit “ça coûte 5 €”, déjà. Größe.');
    allows(`docs and a template in ${name}`, { a: { 'ingredient.md': text, 'index.hbs': text } });
  }
});

rule('front-matter', 'warning', (reports, allows) => {
  const docs = (fields) => ({ a: { 'ingredient.md': `---\n${fields}\n---\nDoes a thing.` } });
  reports(
    'a value of the wrong kind',
    docs('title: A\norder: soon'),
    'a/ingredient.md:3:8',
    /order/,
  );
  allows(
    'all three fields, and one of its own',
    docs('title: A\nstatus: beta\norder: 2\nowner: x'),
  );
});

rule('undeclared-entry-point', 'warning', (reports, allows) => {
  for (const [name, line] of [
    ['index.ts', '"javaScript": ["index.ts", "index.js"]'],
    ['index.tsx', '"javaScript": ["index.tsx", "index.js"]'],
    ['model.ts', '"model": ["model.ts", "model.js"]'],
    ['index.sass', '"sass": ["index.sass", "index.scss"]'],
  ]) {
    reports(
      name,
      { a: { [name]: '' } },
      `a/${name}:1:1`,
      new RegExp(`${escapeRegExp(line)}.*package.json`),
    );
  }
  allows('index.ts beside index.js, and index.d.ts', {
    a: { 'index.ts': '', 'index.js': '' },
    b: { 'index.d.ts': '' },
  });
  allows('a private model.ts', { a: { 'index.js': 'import "./model";', 'model.ts': '' } });
  allows(
    'a declared index.ts',
    { a: { 'index.ts': '' } },
    { 'package.json': { roux: { entryPoints: { javaScript: 'index.ts' } } } },
  );
});

rule('unknown-declaration', 'warning', (reports, allows) => {
  const manifest = (roux) => ({ 'package.json': `{ "roux":\n${JSON.stringify(roux)} }` });
  reports(
    'a key',
    { a: {} },
    'package.json:2:2',
    /"roux.entrypoints". Did you mean "entryPoints"/,
    manifest({ entrypoints: {} }),
  );
  reports(
    'a key inside another',
    { a: {} },
    'package.json:2:13',
    /"roux.preview.style". Did you mean "styles"/,
    manifest({ preview: { style: 'x' } }),
  );
  reports(
    'a rule',
    { a: {} },
    'package.json:2:21',
    /Did you mean "cycle"/,
    manifest({ check: { ignore: ['cycles'] } }),
  );
  allows(
    'any key of an entry point',
    { a: {} },
    manifest({ entryPoints: { mixins: '_mixins.scss' } }),
  );
});

rule('stale-exports', 'warning', (reports, allows) => {
  const script = { 'index.js': '' };
  const manifest = (exports) => ({
    'package.json': `{ "name": "ui",\n"exports": ${JSON.stringify(exports)} }`,
  });
  const map = manifest({
    './a': { default: './a/index.js' },
    './a/index.js': './a/index.js',
    './package.json': './package.json',
  });
  reports(
    'a new ingredient',
    { a: script, b: script },
    'package.json:2:1',
    /"\.\/b" and 1 more.*roux exports/,
    map,
  );
  allows('a current map', { a: script }, map);
  allows('a map of other files', { a: script }, manifest({ '.': './dist/index.js' }));
});

rule('case-collision', 'warning', (reports, allows) => {
  reports(
    'two ingredients',
    { a: {}, A: {} },
    'A/ingredient.md:1:1',
    /"A" and "a" differ only in letter case/,
  );
  reports('two groups', { 'g/a': {}, 'G/b': {} }, 'G/b/ingredient.md:1:1', /"G" and "g" differ/);
  allows('one name in two groups', { 'g/a': {}, 'h/A': {} });
});

rule('unpublished-file', 'warning', (reports, allows) => {
  const a = { 'index.js': 'import "./x.js";', 'x.js': '', 'model.js': '', 'assets/y.svg': '' };
  const listing = (...files) => ({ 'package.json': { name: 'ui', files } });
  for (const [title, files, left] of [
    ['an ingredient that "files" lacks', listing('b'), 'a/ingredient.md and 3 more'],
    ['Markdown in .npmignore', { '.npmignore': 'a/*.md' }, 'a/ingredient.md'],
    ['a private file in .gitignore', { 'a/.gitignore': 'x.js' }, 'a/x.js'],
    ['assets that "files" lacks', listing('*/*.{js,md}'), 'a/assets'],
  ]) {
    reports(title, { a, b: {} }, 'a/ingredient.md:1:1', new RegExp(`leave ${left} out`), files);
  }
  reports('a linked ingredient', { a }, 'b/ingredient.md:1:1', /does not pack symbolic links/, {
    b: link(tree({ 'ingredient.md': 'Text.' })),
  });
  reports(
    'an ignore file in a private folder',
    { a: { 'index.js': 'import "./p/x.js";', 'p/x.js': '', 'p/.gitignore': '*' } },
    'a/ingredient.md:1:1',
    /a.p.x.js out/,
  );
  reports(
    'what the helpers import',
    { a: { 'index.hbs': '' } },
    'a/ingredient.md:1:1',
    /leave lib.js out/,
    {
      'package.json': { name: 'ui', files: ['a', 'helpers.js'], roux: { helpers: 'helpers.js' } },
      'helpers.js': 'require("./lib.js");',
      'lib.js': '',
    },
  );
  const inWorkspace = () => {
    const root = tree({
      'package.json': { workspaces: ['packages/*'] },
      '.gitignore': 'x.js',
      'packages/ui/package.json': { name: 'ui' },
      ...ingredients({ 'packages/ui/a': a }),
    });
    return initialize({ name: 'ui', path: `${root}/packages/ui` });
  };
  reports(
    "the ignore file of a workspace's root",
    inWorkspace,
    'a/ingredient.md:1:1',
    /a.x.js out/,
  );
  allows('a private package', { a }, { 'package.json': { name: 'ui', private: true, files: [] } });
  allows('what only a preview loads', { a }, listing('a', '!a/model.js'));
  allows('a .gitignore that "files" overrides', { a }, { ...listing('a'), '.gitignore': 'a' });
});
