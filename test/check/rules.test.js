const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { pantryOf, PLAIN } = require('../support/pantry');
const { tree, ingredients, installed, ROOT } = require('../support/tree');

const spec = fs.readFileSync(path.join(ROOT, 'spec.md'), 'utf8');
const manual = fs.readFileSync(path.join(ROOT, 'docs/rules.md'), 'utf8');
const main = (files, others = {}) => ({
  button: { ...PLAIN, '_secret.scss': '', 'secret.js': '', 'secret.hbs': '', 'assets/x.svg': '' },
  main: files,
  ...others,
});
const KIT = installed('kit', { logo: PLAIN });
const declaring = (field) => ({ ...KIT, 'package.json': { name: 'ui', [field]: { kit: '1' } } });

function rule(name, severity, body) {
  /** The pantry has this one problem and no other. */
  const fires = (title, byName, place, message, otherFiles) =>
    test(`fires on ${title}`, async () => {
      const pantry = await (typeof byName === 'function' ? byName() : pantryOf(byName, otherFiles));
      const problems = await check(pantry);
      const show = (each) =>
        `${each.severity} ${each.rule} ${path.relative(pantry.path, each.file)}:${each.line}:${each.column}`;
      assert.deepEqual(problems.map(show), [`${severity} ${name} ${place}`]);
      assert.match(problems[0].message, message);
      assert.ok(spec.includes(`<a id="${/\(spec\.md#([\w-]+)\)$/.exec(problems[0].message)[1]}">`));
      assert.ok(manual.includes(`\`${name}\``));
      assert.deepEqual(await check(pantry, { ignore: [name] }), []);
    });
  const spares = (title, byName, otherFiles) =>
    test(`spares ${title}`, async () =>
      assert.deepEqual(await check(await pantryOf(byName, otherFiles)), []));
  describe(name, () => body(fires, spares));
}

rule('empty-pantry', 'error', (fires, spares) => {
  fires('no ingredient', {}, 'package.json:1:1', /Add a folder/);
  fires(
    'a missing root',
    {},
    '../package.json:1:1',
    /"roux.pantryRoot" names a missing folder, .*src/,
    { 'package.json': { roux: { pantryRoot: 'src' } } },
  );
  spares('one ingredient', { a: {} });
});

rule('invalid-name', 'error', (fires, spares) => {
  fires(
    'an ingredient, however often used',
    { 'my.button': PLAIN, main: { 'index.js': 'require("ui/my.button")' } },
    'my.button/ingredient.md:1:1',
    /"my.button"/,
  );
  fires('the pantry root', { '.': {}, a: {}, b: {} }, 'ingredient.md:1:1', /hides every folder/);
  const files = ingredients({ a: PLAIN, b: { 'index.js': 'require("My UI/a")' } });
  fires('a pantry', () => initialize({ name: 'My UI', path: tree(files) }), ':1:1', /"My UI"/);
  spares('capitals, digits and underscores', { 'Forms/date_2': {} });
});

rule('syntax', 'error', (fires, spares) => {
  fires(
    'Handlebars',
    main({ 'index.hbs': 'a\n{{#if x}}{{/each}}' }),
    'main/index.hbs:2:4',
    /if doesn't match each/,
  );
  fires(
    'JavaScript',
    main({ 'index.js': 'import a from "./a";\nvar 1;' }),
    'main/index.js:2:5',
    /Unexpected token/,
  );
  fires(
    'Sass, with no missing-style',
    main({ 'index.scss': '\n.a {', 'index.hbs': '{{> ui/button}}' }),
    'main/index.scss:2:1',
    /Unclosed block/,
  );
  fires(
    'a file over 5 MB',
    main({ 'index.js': ';'.repeat(5 * 2 ** 20 + 1) }),
    'main/index.js:1:1',
    /5 MB/,
  );
  fires('a folder', main({ 'index.js/': '' }), 'main/index.js:1:1', /not a regular file/);
  fires(
    'deep JavaScript',
    main({ 'index.js': '['.repeat(1e5) }),
    'main/index.js:1:1',
    /nested too deeply/,
  );
  fires(
    'deep Sass',
    main({ 'index.scss': 'a{'.repeat(1e5) + '}'.repeat(1e5) }),
    'main/index.scss:1:1',
    /nested too deeply/,
  );
  fires(
    'deep Handlebars',
    main({ 'index.hbs': '{{#a}}\n'.repeat(1e5) }),
    'main/index.hbs:1001:1',
    /nested too deeply/,
  );
  for (const next of ['@use "ui/gone";', '.a { top: 0 }', '$a: 1;']) {
    fires(
      `no semicolon before ${next}`,
      main({ 'index.scss': `@use "ui/button"\n${next}` }),
      'main/index.scss:1:1',
      /Expected ";"/,
    );
  }
  fires(
    'an open block',
    main({ 'index.hbs': '\n{{#if a}}{{#b}}{{/b}}\nx' }),
    'main/index.hbs:3:2',
    /opens on line 2 is not closed/,
  );
  spares('a broken file that nothing reaches', main({ 'main.test.js': '(' }));
  spares("another pantry's broken file", main({ 'index.js': 'require("kit/logo")' }), {
    ...declaring('dependencies'),
    'node_modules/kit/logo/index.js': '(',
  });
});

rule('unresolved', 'error', (fires, spares) => {
  const script = (request) => main({ 'index.js': `require('${request}')`, 'helper.js': '' });
  const at = 'main/index.js:1:9';
  fires('an ingredient', script('ui/buton'), at, /no ingredient "buton". Did you mean "button"/);
  fires('an unmarked folder', script('ui/draft'), at, /holds no ingredient.md/, {
    'draft/README.md': '',
  });
  fires('letter case', script('ui/Button'), at, /Did you mean "button"/);
  fires(
    "another pantry's ingredient",
    script('kit/lgo'),
    at,
    /Did you mean "logo"/,
    declaring('dependencies'),
  );
  fires('a file', script('./helpr'), at, /no such file. Did you mean ".\/helper"/);
  fires('an own private path', script('ui/main/helpr'), at, /Did you mean "ui\/main\/helper"/);
  fires(
    'an asset',
    script('ui/button/assets/y.svg'),
    at,
    /Did you mean "ui\/button\/assets\/x.svg"/,
  );
  fires(
    'a package',
    script('kiit/logo'),
    at,
    /"kiit" is not installed. Did you mean "kit\/logo"/,
    declaring('dependencies'),
  );
  fires('a broken package', script('kit/logo'), at, /Cannot parse .*package.json/, {
    'node_modules/kit/package.json': '{',
  });
  fires(
    'Sass, with no missing-style',
    main({ 'index.scss': '@use "ui/buton";', 'index.hbs': '{{> ui/button}}' }),
    'main/index.scss:1:6',
    /"button"/,
  );
  fires(
    'a Sass partial',
    main({ 'index.scss': '@use "colours";', '_colors.scss': '' }),
    'main/index.scss:1:6',
    /Did you mean "colors"/,
  );
  fires(
    'a partial',
    main({ 'index.hbs': '{{> button}}' }),
    'main/index.hbs:1:1',
    /no such partial. Did you mean "ui\/button"/,
  );
  fires(
    'a partial beside the template',
    main({ 'index.hbs': '{{> parts/row}}', 'parts/row.hbs': '' }),
    'main/index.hbs:1:1',
    /Did you mean "ui\/main\/parts\/row"/,
  );
  fires(
    'a slot that no caller fills',
    main(
      { 'index.hbs': '{{> slot}}' },
      { other: { 'index.hbs': '{{#*inline "slot"}}{{/inline}}' } },
    ),
    'main/index.hbs:1:1',
    /no such partial/,
  );
  spares(
    'a slot that a caller fills',
    main(
      { 'index.hbs': '{{> slot}}' },
      { page: { 'index.hbs': '{{#> ui/main}}{{#*inline "slot"}}{{/inline}}{{/ui/main}}' } },
    ),
  );
  spares(
    "a preview's own template",
    main({
      'index.hbs': '',
      'preview.hbs': '{{> ingredient}}{{> ui/main/frame}}',
      'frame.hbs': '{{> ingredient}}',
    }),
  );
  spares('any path in a package that is no pantry', script('plain/by/exports'), {
    'node_modules/plain/index.js': '',
  });
  spares("a pantry's file outside its ingredients", script('kit/util'), {
    ...KIT,
    'node_modules/kit/util.js': '',
  });
  spares(
    "a subpath in a pantry's exports",
    script('kit/util'),
    installed('kit', { logo: {} }, { exports: { './util': './x.js' } }),
  );
});

rule('missing-entry-point', 'error', (fires, spares) => {
  const look = { look: { 'index.scss': '' } };
  fires(
    'a script',
    main({ 'index.js': 'import "ui/look";' }, look),
    'main/index.js:1:8',
    /no "javaScript" entry point.*sass \(index.scss\)/,
  );
  fires(
    'a template, with no missing-style',
    main({ 'index.hbs': '{{> ui/look}}' }, look),
    'main/index.hbs:1:1',
    /no "handlebars"/,
  );
  spares(
    'another entry point, asked for by key',
    main({ 'index.js': 'import "ui/look?entry=sass";' }, look),
  );
});

rule('private-path', 'error', (fires, spares) => {
  const message = /names a private file of "ui\/button"/;
  fires(
    'an ingredient path',
    main({ 'index.scss': '@use "ui/button/secret";' }),
    'main/index.scss:1:6',
    message,
  );
  fires(
    'a relative path',
    main({ 'index.js': 'require("../button/secret")' }),
    'main/index.js:1:9',
    message,
  );
  fires(
    'a relative partial',
    main({ 'index.hbs': '{{> ../button/secret}}' }),
    'main/index.hbs:1:1',
    message,
  );
  const rooted = installed('kit', { logo: { 'secret.js': '' } }, { roux: { pantryRoot: 'src' } });
  fires(
    'a way round the pantry root',
    main({ 'index.js': 'require("kit/src/logo/secret")' }),
    'main/index.js:1:9',
    /"kit\/logo"/,
    rooted,
  );
  spares(
    'an own file, and an asset',
    main({
      'index.hbs': '{{> ui/main/row}}',
      'row.hbs': '',
      'index.js': 'import "ui/button/assets/x.svg";',
    }),
  );
});

rule('relative-ingredient', 'error', (fires, spares) => {
  fires(
    'Sass',
    main({ 'index.scss': '@use "../button";' }),
    'main/index.scss:1:6',
    /Write "ui\/button"/,
  );
  fires(
    'an asset',
    main({ 'index.js': 'import "../button/assets/x.svg";' }),
    'main/index.js:1:8',
    /Write "ui\/button\/assets\/x.svg"/,
  );
  spares(
    'a file outside every ingredient, and a way back in',
    main({ 'index.scss': '@use "../base"; @use "../main/own";', '_own.scss': '' }),
    { '_base.scss': '' },
  );
});

rule('relative-partial', 'error', (fires, spares) => {
  fires(
    'an own file',
    main({ 'index.hbs': '{{> ./row}}', 'row.hbs': '' }),
    'main/index.hbs:1:1',
    /Write "ui\/main\/row"/,
  );
  fires(
    'another ingredient',
    main({ 'index.hbs': '{{> "../button"}}' }),
    'main/index.hbs:1:1',
    /Write "ui\/button"/,
  );
  fires(
    'a missing file',
    main({ 'index.hbs': '{{> ./gone}}' }),
    'main/index.hbs:1:1',
    /full ingredient path/,
  );
  spares('a relative context', main({ 'index.hbs': '{{> ui/main/row ../item}}', 'row.hbs': '' }));
});

rule('unnormalized-path', 'error', (fires, spares) => {
  for (const way of ['./row', '../button/secret', '/row']) {
    fires(
      way,
      main({ 'index.hbs': `{{> ui/main/${way}}}`, 'row.hbs': '' }),
      'main/index.hbs:1:1',
      /segment/,
    );
  }
  spares('a dot in a name', main({ 'index.hbs': '{{> "ui/main/row.wide"}}', 'row.wide.hbs': '' }));
});

rule('cycle', 'warning', (fires, spares) => {
  const ring = {
    a: { 'index.js': 'require("ui/c")', 'index.scss': '' },
    b: { 'index.js': '', 'index.scss': '@use "ui/a";' },
    c: { 'index.js': 'require("ui/b")' },
  };
  fires('a ring across languages', ring, 'a/index.js:1:9', /ui\/a → ui\/c → ui\/b → ui\/a/);
  spares('a ring that a preview closes', {
    ...ring,
    c: { 'index.js': '', 'preview.js': 'require("ui/b")' },
  });
});

rule('nested-ingredient', 'warning', (fires, spares) => {
  fires(
    'any depth',
    { a: { 'x/y/ingredient.md': '' } },
    'a/x/y/ingredient.md:1:1',
    /inside the ingredient "ui\/a"/,
  );
  spares('an installed package', {
    a: { 'node_modules/x/ingredient.md': '', 'docs/ingredient.md/': '' },
  });
});

rule('misnamed-entry-point', 'warning', (fires, spares) => {
  for (const [name, meant] of [
    ['Index.scss', 'index.scss'],
    ['_index.scss', 'index.scss'],
    ['index.handlebars', 'index.hbs'],
    ['Model.js', 'model.js'],
  ]) {
    fires(name, { a: { [name]: '' } }, `a/${name}:1:1`, new RegExp(`Rename it to ${meant}`));
  }
  fires(
    'Sass, with no missing-style',
    main({ '_index.scss': '@use "ui/button";', 'index.hbs': '{{> ui/button}}' }),
    'main/_index.scss:1:1',
    /exact/,
  );
  fires('Ingredient.md', { a: {} }, 'forms/b/Ingredient.md:1:1', /Rename the file/, {
    'forms/b/Ingredient.md': '',
  });
  spares('one beside the real one', { a: { 'index.scss': '', '_index.scss': '' } });
  spares('a private Model.js', { a: { 'index.js': 'require("./Model")', 'Model.js': '' } });
});

rule('missing-style', 'warning', (fires, spares) => {
  const twice = { 'index.hbs': '{{> ui/button}}{{> ui/button}}' };
  fires(
    'a template, once',
    main({ ...twice, 'index.scss': '' }),
    'main/index.hbs:1:1',
    /Add `@use "ui\/button";`/,
  );
  fires('an ingredient with no Sass', main(twice), 'main/index.hbs:1:1', /index.scss/);
  spares(
    'Sass that loads it through another',
    main(
      { ...twice, 'index.scss': '@use "ui/all";' },
      { all: { 'index.scss': '@forward "ui/button";' } },
    ),
  );
  spares(
    'a preview, and an ingredient with no styles',
    main(
      { 'preview.hbs': '{{> ui/button}}', 'index.hbs': '{{> ui/bare}}' },
      { bare: { 'index.hbs': '' } },
    ),
  );
});

rule('undeclared-pantry', 'warning', (fires, spares) => {
  const users = main({ 'index.js': 'require("kit/logo")', 'index.scss': '@use "kit/logo";' });
  fires('a pantry, once', users, 'main/index.js:1:9', /"kit" is in use/, KIT);
  for (const field of ['dependencies', 'peerDependencies']) spares(field, users, declaring(field));
});

rule('empty-docs', 'warning', (fires, spares) => {
  fires(
    'a heading alone',
    { a: { 'ingredient.md': '# A\n\n<!-- to do -->' } },
    'a/ingredient.md:1:1',
    /no description/,
  );
  spares('a paragraph alone', { a: { 'ingredient.md': 'Does a thing.' } });
});
