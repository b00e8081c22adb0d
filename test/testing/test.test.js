const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { browserTest } = require('../support/browser');
const { runCli } = require('../support/cli');
const { listen } = require('../support/serve');
const { committedPantry, runJson, testInBrowser } = require('../support/testing');
const { tempFolder } = require('../support/tree');

const withScript = (script) => ({ 'index.hbs': '<p>Text</p>', 'preview.js': script });
const NO_ALT = '<img src="data:image/svg+xml,<svg xmlns=\'http://www.w3.org/2000/svg\'/>">';

/** Each variant's problems, as `kind: the first line of the message`. */
const problemsIn = (results) =>
  Object.fromEntries(
    Object.entries(results).map(([key, { problems }]) => [
      key,
      problems.map(({ kind, message }) => `${kind}: ${message.split('\n')[0]}`),
    ]),
  );

testInBrowser('a sound pantry passes, with a result for each variant', async () => {
  const folder = committedPantry({
    button: {
      'index.hbs': '<button class="b">{{label}}</button>',
      'index.scss': '.b { color: black }',
      'model.js': 'module.exports = { label: "Go", variants: { stop: { label: "Stop" } } };',
    },
    guide: {},
  });
  const { status, stdout } = await runCli(folder, 'test', '--json');
  assert.deepEqual(JSON.parse(stdout), [
    { ingredientPath: 'ui/button', variant: null, status: 'passed', problems: [] },
    { ingredientPath: 'ui/button', variant: 'stop', status: 'passed', problems: [] },
  ]);
  assert.equal(status, 0);
});

testInBrowser('each kind of problem fails its own variant, and gives the cause', async () => {
  const folder = committedPantry({
    axe: {
      'index.hbs': '<button>{{label}}</button>',
      'model.js': 'module.exports = { label: "Go", variants: { empty: { label: "" } } };',
    },
    fetches: withScript('fetch("/api/items");'),
    late: withScript('setTimeout(() => { throw new Error("late"); }, 200);'),
    lazy: { 'index.hbs': '<p style="height: 9000px">a</p><img alt="" loading="lazy" src="x.png">' },
    leaves: withScript('location.href = "about:blank";'),
    prompts: withScript('alert("a"); confirm("b"); onbeforeunload = () => "c";'),
    rejects: withScript('Promise.reject(new RangeError("no"));'),
    routes: withScript('history.pushState({}, "", "/other");'),
    sass: { 'index.hbs': '<p>a</p>', 'index.scss': 'p { color: $gone }' },
    template: { 'index.hbs': '{{#if a}}' },
    throws: withScript('const a = 1;\nthrow new TypeError("broken " + a);'),
  });
  const { status, results } = await runJson(folder, 'test');
  const { sass, template, leaves, ...rest } = problemsIn(results);
  assert.deepEqual(rest, {
    axe: [],
    'axe:empty': ['axe: button-name: Buttons must have discernible text'],
    fetches: ['request: GET /api/items: 404 Not Found'],
    late: ['uncaught-error: late/preview.js:1:26: Error: late'],
    lazy: ['request: GET /lazy/x.png: 404 Not Found'],
    prompts: [],
    rejects: ['uncaught-error: rejects/preview.js:1:16: RangeError: no'],
    routes: [],
    throws: ['uncaught-error: throws/preview.js:2:7: TypeError: broken 1'],
  });
  assert.match(sass.join(), /^render: sass\/index.scss:1:12: Undefined variable/);
  assert.match(template.join(), /^render: template\/index.hbs:1/);
  assert.match(leaves.join(), /^page: The page did not stay open/);
  const passed = Object.keys(results).filter((key) => results[key].status === 'passed');
  assert.deepEqual([status, passed], [1, ['axe', 'prompts', 'routes']]);
});

testInBrowser('the summary names the ingredient, the variants and the cause', async () => {
  const folder = committedPantry({
    'forms/input': withScript('throw new Error("a \\x1b[31m b");'),
    'forms/label': { 'index.hbs': '<p>a</p>' },
    other: { 'index.hbs': '{{#if' },
  });
  const { stdout } = await runCli(folder, 'test', 'forms');
  assert.match(stdout, /^ui\/forms\/input\n {2}uncaught-error in default\n {4}.*Error: a .+ b\n/);
  assert.ok(!stdout.includes('\x1b'));
  assert.match(stdout, /\nTested 2 variants of 2 ingredients: 1 failed.\n$/);
});

testInBrowser('a page that hangs fails alone, at the time limit', async () => {
  const folder = committedPantry({
    a: withScript('for (;;);'),
    b: withScript('setTimeout(() => { for (;;); }, 10);'),
    c: withScript(
      'setInterval(() => {}, 0); (function draw() { requestAnimationFrame(draw); })();',
    ),
  });
  const { results } = await runJson(folder, 'test', '--time-limit', '8');
  const kinds = Object.values(results).map(({ problems }) => problems.map(({ kind }) => kind));
  assert.deepEqual(kinds, [['timeout'], ['timeout'], []]);
});

testInBrowser('a request to another host is blocked and listed, and fails nothing', async (t) => {
  const received = [];
  const url = await listen(t, (request, response) => response.end(received.push(request.url)));
  const socket = `${url.replace('http', 'ws')}/socket`;
  const folder = committedPantry({
    remote: {
      'index.hbs': `<img alt="" src="${url}/a.png">`,
      'preview.js': `fetch("${url}/b").catch(() => {}); new WebSocket("${socket}");`,
    },
  });
  const { status, stderr, results } = await runJson(folder, 'test');
  const urls = [`${url}/a.png`, `${url}/b`, socket];
  assert.deepEqual(problemsIn(results), { remote: urls.map((each) => `blocked: ${each}`) });
  for (const each of urls) assert.ok(stderr.includes(`Blocked a request to ${each}`), stderr);
  assert.deepEqual([status, received], [0, []]);
});

testInBrowser('a page gets none of what an earlier page stored', async () => {
  const script = `if (localStorage.a || sessionStorage.a || document.cookie) throw new Error('kept');
    localStorage.a = sessionStorage.a = 1;
    document.cookie = 'a=1; path=/';`;
  const names = Array.from({ length: 10 }, (_, index) => `n${index}`);
  const folder = committedPantry(Object.fromEntries(names.map((it) => [it, withScript(script)])));
  const { results } = await runJson(folder, 'test');
  assert.deepEqual(problemsIn(results), Object.fromEntries(names.map((it) => [it, []])));
});

testInBrowser('a smooth scroll ends at once', async () => {
  const folder = committedPantry({
    a: {
      'index.hbs': '<style>html { height: 9000px; scroll-behavior: smooth }</style>',
      'preview.js': 'scrollTo(0, 4000); if (scrollY !== 4000) throw new Error("on its way");',
    },
  });
  assert.deepEqual(problemsIn((await runJson(folder, 'test')).results), { a: [] });
});

testInBrowser('the pantry or one ingredient can switch off an axe rule', async () => {
  const markup = { 'index.hbs': `${NO_ALT}<button></button>` };
  const frontMatter = (value) => ({ ...markup, 'ingredient.md': `---\naxe: ${value}\n---\n` });
  const folder = committedPantry(
    {
      excused: frontMatter('{ ignore: [image-alt] }'),
      misshapen: frontMatter('image-alt'),
      misspelt: frontMatter('{ ignore: [image-alts] }'),
    },
    { 'package.json': { name: 'ui', roux: { axe: { ignore: ['button-name'] } } } },
  );
  const { stderr, results } = await runJson(folder, 'test');
  const noAlt = ['axe: image-alt: Images must have alternative text'];
  assert.deepEqual(problemsIn(results), { excused: [], misshapen: noAlt, misspelt: noAlt });
  assert.match(stderr, /misshapen\/ingredient.md.*Write "axe" as in/);
  assert.match(stderr, /misspelt\/ingredient.md.*no rule "image-alts". Did you mean "image-alt"/);
  assert.equal((await runCli(folder, 'check', '--json')).stdout.includes('axe'), false);
});

browserTest('JUnit is well-formed XML, in which names and messages stay text', async (page) => {
  const name = '<b a="1">&\n]]>';
  const model = { label: 'a', variants: { [name]: { label: '' } } };
  const folder = committedPantry({
    button: {
      'index.hbs': '<button>{{label}}</button>',
      'model.js': `module.exports = ${JSON.stringify(model)};`,
    },
    throws: withScript('throw new Error("</failure>\\0");'),
  });
  const file = path.join(tempFolder(), 'new/junit.xml');
  await runCli(folder, 'test', '--junit', file);
  const parsed = await page.evaluate(
    (xml) => {
      const root = new DOMParser().parseFromString(xml, 'text/xml').documentElement;
      const cases = [...root.querySelectorAll('testcase')].map((each) => [
        each.getAttribute('classname'),
        each.getAttribute('name'),
        each.querySelector('failure')?.getAttribute('message'),
      ]);
      const counts = ['tests', 'failures'].map((key) => root.getAttribute(key));
      return { error: root.querySelector('parsererror')?.textContent, counts, cases };
    },
    fs.readFileSync(file, 'utf8'),
  );
  assert.deepEqual(parsed, {
    error: undefined,
    counts: ['3', '2'],
    cases: [
      ['ui/button', '(default)', undefined],
      ['ui/button', name, 'button-name: Buttons must have discernible text'],
      ['ui/throws', '(default)', 'throws/preview.js:1:7: Error: </failure>\\u0000'],
    ],
  });
});

test('--junit does not replace a file that is not a report', async () => {
  const folder = committedPantry({ a: { 'index.hbs': '' } });
  const { status, stderr } = await runCli(folder, 'test', '--junit', 'package.json');
  assert.match(stderr, /package.json exists and is not a JUnit report/);
  assert.notEqual(status, 0);
  assert.equal(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'), '{"name":"ui"}');
});

testInBrowser('a name that has nothing to test is an error', async () => {
  const folder = committedPantry({ button: { 'index.hbs': '' }, guide: {} });
  assert.match((await runCli(folder, 'test', 'buton')).stderr, /Did you mean "(ui\/)?button"/);
  assert.match((await runCli(folder, 'test', 'guide')).stderr, /"guide" has no preview/);
  const guides = committedPantry({ guide: {} });
  assert.match((await runCli(guides, 'test')).stderr, /No ingredient in .* has a preview/);
});
