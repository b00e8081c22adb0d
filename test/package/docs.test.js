const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { escapeRegExp, kebabCase } = require('lodash');
const { fixtureApp } = require('../support/app');
const { browserTest } = require('../support/browser');
const { roux, BIN } = require('../support/cli');
const { fencesOf, snippetsOf } = require('../support/docs');
const { fixture } = require('../support/pantry');
const { output } = require('../support/run');
const { spawnPreview } = require('../support/serve');
const { tree, ingredients, ROOT } = require('../support/tree');

const read = (...way) => fs.readFileSync(path.join(...way), 'utf8');
const readmeFence = (language) =>
  fencesOf('README.md').find(({ info }) => info === language).content;

const patternOf = (text) => escapeRegExp(text).replace('…', '.*');

function expectTranscript(folder, transcript) {
  for (const step of transcript.split('$ roux ').slice(1)) {
    const [command, ...shown] = step.split('\n');
    const { stdout, stderr } = roux(folder, ...command.split(' '));
    assert.match(stdout + stderr, new RegExp(`^${patternOf(shown.join('\n'))}$`));
  }
}

for (const page of ['README.md', 'docs/api.md']) {
  for (const [name, source] of Object.entries(snippetsOf(page))) {
    test(`${page}: ${name} prints what its comments say`, () => {
      const lines = [...source.matchAll(/console\.log.*; \/\/ (.*)/g)].map(([, line]) =>
        patternOf(line),
      );
      assert.ok(lines.length > 0);
      assert.match(
        output(process.execPath, [name], { cwd: fixtureApp({ [name]: source }) }),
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

test("README.md: the command's output and the graph are real", () => {
  const folder = path.join(fixtureApp({}), 'node_modules/@acme/ui');
  const template = path.join(folder, 'src/alert/index.hbs');
  fs.writeFileSync(template, read(template).replace('ui/button', 'ui/buton'));
  expectTranscript(folder, readmeFence('console'));
  assert.equal(
    readmeFence('mermaid'),
    roux(fixture('ui').path, 'graph', '--format', 'mermaid').stdout,
  );
});

test('README.md: the TypeScript pantry resolves, checks and passes tsc', () => {
  const { content } = fencesOf('README.md').findLast(({ info }) => info === 'console');
  const cwd = fixture('typed').path;
  expectTranscript(cwd, content);
  assert.equal(output(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd }), '');
});

browserTest('README.md: the TypeScript pantry has a preview that works', async (page, t) => {
  const [, flags] = /`npm run preview -- (.*?)`/.exec(read(ROOT, 'README.md'));
  const [, , , ...ownFlags] = require('../../package.json').scripts.preview.split(' ');
  const { url, stop } = await spawnPreview(ROOT, ...ownFlags, ...flags.split(' '));
  t.after(stop);
  await page.goto(`${url}/basket/preview`);
  assert.equal(await page.textContent('strong'), '€4.50');
  await page.getByLabel('One more').click();
  assert.equal(await page.textContent('strong'), '€9.00');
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

test('every link between pages, and every anchor that the source cites, leads somewhere', () => {
  const filesIn = (folder) =>
    fs
      .readdirSync(path.join(ROOT, folder), { recursive: true })
      .map((name) => path.join(folder, name));
  const withoutCode = (text) => text.replace(/^```[^]*?^```|`.*?`/gm, '');
  const links = [
    ...['README.md', 'spec.md', ...filesIn('docs').filter((name) => name.endsWith('.md'))].flatMap(
      (page) =>
        [...withoutCode(read(ROOT, page)).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].map(
          ([, to, anchor]) => [to ? path.join(page, '..', to) : page, anchor],
        ),
    ),
    ...filesIn('src')
      .filter((name) => name.endsWith('.ts'))
      .flatMap((file) =>
        [...read(ROOT, file).matchAll(/spec\.md#([\w-]+)/g)].map(([, anchor]) => [
          'spec.md',
          anchor,
        ]),
      ),
  ];
  assert.ok(links.length > 30);
  for (const [page, anchor] of links) {
    const anchors = [...read(ROOT, page).matchAll(/^#+ (.*)|<a id="(.*?)"/gm)].flatMap(([line]) => [
      kebabCase(line.toLowerCase().replace('/', '')),
      /id="(.*?)"/.exec(line)?.[1],
    ]);
    assert.ok(anchor === '' || anchors.includes(anchor), `${page}#${anchor}`);
  }
});

test('docs/command.md: the line for --affected finds renamed and accented files', () => {
  const cwd = tree({
    'package.json': { name: 'ui' },
    ...ingredients({ a: { 'é x.js': '' }, b: { 'moved.js': 'Some text.' }, c: {}, d: {} }),
  });
  const [line] = /^git diff .*--affected$/m.exec(read(ROOT, 'docs/command.md'));
  const script = `git init -qb main && git add . && git -c user.name=a -c user.email=a@localhost commit -qm a
    echo 1 > 'a/é x.js' && git mv b/moved.js c
    ${line.replace('roux', `'${process.execPath}' '${BIN}'`)}`;
  assert.equal(output('bash', ['-ec', script], { cwd }), 'ui/a\nui/b\nui/c\n');
});
