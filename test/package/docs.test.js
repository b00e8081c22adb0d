const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { slug } = require('github-slugger');
const { escapeRegExp } = require('lodash');
const { fixtureApp } = require('../support/app');
const { browserTest } = require('../support/browser');
const { runCli, BIN } = require('../support/cli');
const { fencesOf, snippetsOf, tokensOf } = require('../support/docs');
const { commitAll } = require('../support/git');
const { fixture } = require('../support/pantry');
const { output } = require('../support/run');
const { servePreview, spawnPreview } = require('../support/serve');
const { testInBrowser } = require('../support/testing');
const { edit, tree, write, ingredients, installed, ROOT } = require('../support/tree');

const read = (...segments) => fs.readFileSync(path.join(...segments), 'utf8');
const firstFence = (page, language) => fencesOf(page).find(({ info }) => info === language).content;

/** In the output that a page shows, `…` stands for what varies, such as the start of a path. */
const patternOf = (text) => escapeRegExp(text).replaceAll('…', '.*');

async function expectTranscript(folder, transcript) {
  for (const step of transcript.split('$ roux ').slice(1)) {
    const [command, ...shown] = step.split('\n');
    const { stdout, stderr } = await runCli(folder, ...command.split(' '));
    assert.match(stdout + stderr, new RegExp(`^${patternOf(shown.join('\n'))}$`));
  }
}

/** Runs shell commands from a page, with this checkout's `roux`. */
function shell(cwd, script) {
  const command = `'${process.execPath}' '${BIN}'`;
  return output('bash', ['-ec', script.replace(/(npx )?\broux(?= )/g, command)], { cwd });
}

const KIT = installed(
  '@acme/kit',
  { tag: { 'tag.html': '<b>{{ label }}</b>' } },
  { roux: { entryPoints: { nunjucks: '{name}.html', twig: '{name}.html' } } },
);

for (const page of ['README.md', 'docs/api.md', 'docs/templates.md', 'docs/applications.md']) {
  const app = fixtureApp({ ...KIT, ...snippetsOf(page), 'views/home.hbs': '{{> @acme/ui/alert}}' });
  for (const [name, source] of Object.entries(snippetsOf(page))) {
    // adapters/snippets.test.js runs this one.
    if (name === 'server.js') continue;
    test(`${page}: ${name} prints what its comments say`, () => {
      const lines = [...source.matchAll(/console\.log.*; \/\/ (.*)/g)].map(([, line]) =>
        patternOf(line),
      );
      assert.ok(lines.length > 0);
      assert.match(
        output(process.execPath, [name], { cwd: app }),
        new RegExp(`^${lines.join('\n')}\n$`),
      );
    });
  }
}

test('README.md: npm start lists the demo pantry', () => {
  assert.match(
    output('npm', ['start']),
    /forms\/date-input +handlebars, model, sass[^]*button.index\.scss\n$/,
  );
});

test('README.md: the commands print what the page shows', async () => {
  const folder = path.join(fixtureApp({}), 'node_modules/@acme/ui');
  const template = path.join(folder, 'src/alert/index.hbs');
  fs.writeFileSync(template, read(template).replace('ui/button', 'ui/buton'));
  await expectTranscript(folder, firstFence('README.md', 'console'));
});

test('docs/command.md: the diagram is the graph of the demo pantry', async () => {
  const { stdout } = await runCli(fixture('ui').path, 'graph', '--format', 'mermaid');
  assert.equal(firstFence('docs/command.md', 'mermaid'), stdout);
});

test('docs/command.md: the TypeScript pantry resolves, checks and passes tsc', async () => {
  const cwd = fixture('typed').path;
  await expectTranscript(cwd, firstFence('docs/command.md', 'console'));
  assert.equal(output(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd }), '');
});

browserTest('docs/command.md: the TypeScript pantry has a preview that works', async (page, t) => {
  const [, flags] = /`npm run preview -- (.*?)`/.exec(read(ROOT, 'docs/command.md'));
  const [, , , ...ownFlags] = require('../../package.json').scripts.preview.split(' ');
  const { url, stop } = await spawnPreview(ROOT, ...ownFlags, ...flags.split(' '));
  t.after(stop);
  await page.goto(`${url}/basket/preview`);
  assert.equal(await page.textContent('strong'), '€4.50');
  await page.getByLabel('One more').click();
  assert.equal(await page.textContent('strong'), '€9.00');
});

testInBrowser('docs/testing.md: the commands print what the page shows', async () => {
  const page = 'docs/testing.md';
  const [tested, compared] = fencesOf(page).filter(({ info }) => info === 'console');
  const folder = commitAll(path.join(fixtureApp({}), 'node_modules/@acme/ui'));
  edit(folder, 'src/button/index.scss', 'tokens.space(4)', 'tokens.space(6)');
  await expectTranscript(folder, compared.content);
  await expectTranscript(edit(folder, 'src/card/index.hbs', ' alt=""', ''), tested.content);
  write(folder, { 'src/card/ingredient.md': firstFence(page, 'markdown') });
  assert.equal((await runCli(folder, 'test', 'card')).status, 0);
});

test('docs/preview.md: the example serves and publishes', async (t) => {
  const app = fixtureApp(snippetsOf('docs/preview.md'));
  process.chdir(app);
  t.after(() => process.chdir(ROOT));
  const { serve, publish } = require(path.join(app, 'catalog.js'));
  const server = await serve();
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const response = await fetch(
    `http://127.0.0.1:${server.address().port}/components/button/preview`,
  );
  assert.match(await response.text(), /Continue/);
  assert.ok((await publish()).includes(path.join(app, 'site/button/docs.html')));
});

test('docs/assets.md: the template and the helper work with nothing else declared', async (t) => {
  const page = 'docs/assets.md';
  const folder = tree({
    'package.json': { name: '@acme/brand', ...JSON.parse(firstFence(page, 'json')) },
    'helpers.mjs': snippetsOf(page)['helpers.mjs'],
    ...ingredients({
      avatar: { 'assets/nobody.svg': 'nobody' },
      icon: { 'assets/sprite.svg': 'sprite' },
      example: {
        'index.hbs': `${firstFence(page, 'handlebars')}<p>{{shout name}}</p>`,
        'model.js': 'exports.name = "clock";',
      },
    }),
  });
  const url = `${await servePreview(t, { name: '@acme/brand', path: folder })}/example/preview`;
  const html = await (await fetch(url)).text();
  const follow = async (pattern) => (await fetch(new URL(pattern.exec(html)[1], url))).text();
  assert.match(html, /<p>CLOCK<\/p>/);
  assert.equal(await follow(/<img src="(.*?)"/), 'nobody');
  assert.equal(await follow(/<use href="(.*?)#clock"/), 'sprite');
});

test('docs/from-a-library.md: adopt prints the report that the page shows', async () => {
  const cwd = tree({
    'package.json': { name: '@acme/ui' },
    'src/components/label/label.njk': '{{ text }}',
    'src/components/label/label.json': { text: 'a' },
    'src/components/input/input.njk': '{% include "../label/label.njk" %}',
    'src/components/input/demo/short.json': { text: 'a' },
    'src/components/input/demo/long.json': { text: 'abc' },
  });
  await expectTranscript(cwd, firstFence('docs/from-a-library.md', 'console'));
});

const filesIn = (folder, extension) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => path.join(folder, name));

/** The relative links of a page, as `[file, anchor]`. */
const linksIn = (page) =>
  tokensOf(page)
    .flatMap(({ children }) => children ?? [])
    .map((token) => token.attrGet('href') ?? token.attrGet('src'))
    .filter((url) => url && !URL.canParse(url))
    .map((url) => url.split('#'))
    .map(([file, anchor]) => [file ? path.join(page, '..', file) : page, anchor]);

/** The ids that GitHub gives to a page's headings, and those that the page sets itself. */
function anchorsIn(page) {
  const headings = tokensOf(page)
    .filter((_, index, tokens) => tokens[index - 1]?.type === 'heading_open')
    .map(({ content }) => slug(content.replace(/<a id=.*<\/a>/, '')));
  return [...headings, ...[...read(ROOT, page).matchAll(/<a id="(.*?)"/g)].map(([, id]) => id)];
}

test('every link between pages, and every anchor that the source cites, exists', () => {
  const links = [
    ...['README.md', 'spec.md', ...filesIn('docs', '.md')].flatMap(linksIn),
    ...filesIn('src', '.ts')
      .flatMap((file) => [...read(ROOT, file).matchAll(/spec\.md#([\w-]+)/g)])
      .map(([, anchor]) => ['spec.md', anchor]),
  ];
  assert.ok(links.length > 30);
  const broken = links.filter(
    ([file, anchor]) =>
      !fs.existsSync(path.join(ROOT, file)) || (anchor && !anchorsIn(file).includes(anchor)),
  );
  assert.deepEqual(broken, []);
});

test('docs/command.md: the line for --affected finds renamed and accented files', () => {
  const cwd = tree({
    'package.json': { name: 'ui' },
    ...ingredients({ a: { 'é x.js': '' }, b: { 'moved.js': 'Some text.' }, c: {}, d: {} }),
  });
  const [line] = /^git diff .*--affected$/m.exec(read(ROOT, 'docs/command.md'));
  const script = `echo 1 > 'a/é x.js' && git mv b/moved.js c
    ${line}`;
  assert.equal(shell(commitAll(cwd), script), 'ui/a\nui/b\nui/c\n');
});
