// `roux check <files…>`.

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { application } = require('../support/application');
const { runCli } = require('../support/cli');
const { library } = require('../support/languages');
const { link, write } = require('../support/tree');

const UI = {
  button: {
    'index.hbs': '{{label}}{{> gone}}',
    'index.scss': '@use "gone";',
    'index.js': '',
    '_private.scss': '',
  },
  card: { 'index.hbs': '{{> @partial-block}}', 'index.njk': '' },
};
const appWith = (files, manifest) =>
  application(UI, files, { roux: { entryPoints: { nunjucks: 'index.njk' } }, manifest });

async function problemsIn(app, ...args) {
  const { status, stdout } = await runCli(app, 'check', '--json', ...args);
  const problems = JSON.parse(stdout);
  const lines = problems.map(
    ({ severity, rule, file, line }) => `${severity} ${rule} ${path.relative(app, file)}:${line}`,
  );
  return { status, lines, messages: problems.map(({ message }) => message).join('\n') };
}

test("checks templates, styles and scripts, and the application's files that they load", async () => {
  const app = appWith({
    'views/home.hbs': '{{> nav}}\n{{> ui/buton}}\n{{> ui/button}}\n{{#> ui/crad}}{{/ui/crad}}',
    'views/partials/nav.hbs': '{{> heder}}',
    'views/partials/header.hbs': '',
    'views/page.njk': '{% include "ui/button" %}',
    'src/main.scss': '@use "ui/button";\n@use "ui/button/private";',
    'src/main.js':
      'import "ui/button";\nimport "ui/card";\nimport "../views/page.njk?ingredients";',
  });
  const { status, lines, messages } = await problemsIn(app, 'views/*.hbs', 'src');
  assert.equal(status, 1);
  assert.deepEqual(lines, [
    'error missing-entry-point src/main.js:2',
    'error private-path src/main.scss:2',
    'error unresolved views/home.hbs:2',
    'error misspelt-partial views/home.hbs:4',
    'error missing-entry-point views/page.njk:1',
    'error unresolved views/partials/nav.hbs:1',
  ]);
  assert.match(
    messages,
    /Did you mean "button"\?[^]*Did you mean "card"\?[^]*Did you mean "header"\?/,
  );
});

test("passes a correct application, whatever its pantries' own problems", async () => {
  const app = appWith(
    {
      'views/[id].hbs':
        '{{#> main}}{{#*inline "content"}}{{> ./row}}{{> registered}}{{/inline}}{{/main}}',
      'views/row.hbs': '{{> ui/button label="x"}}',
      'views/layouts/main.hbs': '{{> content}}',
      'views/logo.png': '',
    },
    { name: undefined, roux: { check: { external: ['registered'] } } },
  );
  assert.deepEqual((await problemsIn(app, 'views/[id].hbs')).lines, []);
  const { status, printed } = await runCli(app, 'check', '--strict', 'views/**');
  assert.equal(status, 0);
  assert.match(
    printed,
    /^Not a template, style sheet or script: views.logo\.png\.\nNo problems\.\n$/,
  );
});

test('a warning fails only with --strict, and can be ignored', async () => {
  const app = application(
    { button: { 'index.hbs': '{{label}}' } },
    { 'a.hbs': '{{> ui/button lable="x"}}' },
  );
  const { status, lines, messages } = await problemsIn(app, 'a.hbs');
  assert.deepEqual([status, lines], [0, ['warning unknown-parameter a.hbs:1']]);
  assert.match(messages, /^"ui\/button" never reads "lable"\. Did you mean "label"\?/);
  assert.equal((await problemsIn(app, 'a.hbs', '--strict')).status, 1);
  assert.equal(
    (await problemsIn(app, 'a.hbs', '--strict', '--ignore', 'unknown-parameter')).status,
    0,
  );
});

test('follows symbolic links to folders', async () => {
  const app = appWith({ 'real/a.hbs': '{{> ui/buton}}' });
  write(app, { 'views/linked': link(path.join(app, 'real')) });
  for (const folder of ['views', 'views/linked'])
    assert.deepEqual((await problemsIn(app, folder)).lines, ['error unresolved real/a.hbs:1']);
});

test("checks some of a pantry's own files", async () => {
  const { path: folder } = library(
    {},
    { a: { 'index.hbs': '{{> ui/b}}{{> ui/gone}}' }, b: { 'index.hbs': '{{> ui/gone}}' } },
  );
  assert.deepEqual((await problemsIn(folder, 'a/index.hbs')).lines, [
    'error unresolved a/index.hbs:1',
  ]);
});

for (const [title, [args, status, message]] of Object.entries({
  'a glob that matches nothing': [
    ['a.hbs', 'views/**/*.hbs'],
    1,
    /No file matches "views\/\*\*\/\*\.hbs"/,
  ],
  'a missing file': [['b.hbs'], 1, /There is no file "b\.hbs"/],
  'only other kinds of file': [['*.png'], 1, /no template, style sheet or script in \*\.png/],
  '--fix': [['a.hbs', '--fix'], 2, /takes no files/],
})) {
  test(`refuses ${title}`, async () => {
    const result = await runCli(appWith({ 'a.hbs': '', 'a.png': '' }), 'check', ...args);
    assert.match(result.stderr, message);
    assert.equal(result.status, status);
  });
}
