const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { basename } = require('node:path');
const { test } = require('node:test');
const { inspect } = require('node:util');
const Handlebars = require('handlebars');
const { initialize } = require('roux');
const { buildCatalog, createPreview } = require('roux/preview');
const { output } = require('../support/run');
const { oddPantry, serving } = require('../support/serve');
const { tempFolder, write, contentsOf, ROOT } = require('../support/tree');

const withModel = (source, others) => ({
  'index.hbs': '[{{label}}]',
  'model.js': source,
  ...others,
});
const WORKING = withModel('exports.label = "yes";');
const LOOP = 'for (;;);';

const CRASHES = {
  exit: ['\nprocess.exit(0);', /exit\/model.js:2:\d+[^]*calls process.exit\(0\)/],
  caught: ['try { process.exit(); } catch {}', /caught\/model.js[^]*calls process.exit/],
  rejection: [
    '\nPromise.reject(new Error("stray"));',
    /rejection\/model.js:2:[^]*rejection: stray/,
  ],
  killed: ['process.kill(process.pid, "SIGKILL");', /killed\/model.js[^]*ended with SIGKILL/],
  timer: ['\nsetTimeout(() => null.x, 5);', /timer\/model.js:2:[^]*Nothing caught this error/],
};
const crashing = Object.fromEntries(
  Object.entries(CRASHES).map(([name, [source]]) => [name, withModel(source)]),
);

test('an exit or a stray error is one broken ingredient, which recovers', async (t) => {
  const { ask, body, folder } = await serving(t, { ...crashing, working: WORKING });
  for (const [name, [, cause]] of Object.entries(CRASHES)) {
    const [broken, working] = await Promise.all([ask(`/${name}/preview`), ask('/working/preview')]);
    assert.deepEqual([broken.status, working.status], [500, 200]);
    assert.match(broken.body, cause);
    write(folder, { [`${name}/model.js`]: WORKING['model.js'] });
    assert.match(await body(`/${name}/preview`), /\[yes\]/);
  }
});

test('a crash in an AMD file is reported for the ES model that imports it', async (t) => {
  const { body } = await serving(t, {
    first: withModel('export const label = "yes";'),
    second: withModel('import "./a.js";', { 'a.js': 'define(() => process.exit());' }),
  });
  assert.match(await body('/first/preview'), /\[yes\]/);
  assert.match(await body('/second/preview'), /second\/a.js:1:[^]*calls process.exit/);
  assert.match(await body('/first/preview'), /\[yes\]/);
});

test('a build names each crash, and a timer that throws late', async () => {
  const late = withModel('setTimeout(() => { throw new Error("overdue"); }, 400);');
  const pantry = oddPantry({ ...crashing, late, working: WORKING });
  const { errors, message } = await buildCatalog({ ...pantry, out: tempFolder() }).catch(
    (it) => it,
  );
  assert.equal(errors.length, 6, message);
  for (const [, cause] of Object.values(CRASHES)) assert.match(message, cause);
  assert.match(message, /^ui\/late: .*overdue$/m);
});

const ENDLESS = [
  ['model.js', LOOP],
  ['model.js', '(async () => { for (;;) await 0; })();'],
  ['model.js', 'module.exports = new Promise(() => {});'],
  ['model.js', `module.exports = { get label() { ${LOOP} } };`],
  ['index.scss', '@while true {}'],
];
test('endless work gets a 500 page at the time limit, and recovers', async (t) => {
  const byName = Object.fromEntries(
    ENDLESS.map(([file, source], index) => [`a${index}`, { ...WORKING, [file]: source }]),
  );
  const { ask, folder } = await serving(t, { ...byName, working: WORKING }, {}, { timeLimit: 1 });
  const open = (name) => ask(`/${name}/preview`, { accept: 'text/html' });
  for (const [index, [file, source]] of ENDLESS.entries()) {
    const [broken, working] = await Promise.all([open(`a${index}`), open('working')]);
    assert.deepEqual([broken.status, working.status], [500, 200], source);
    assert.match(broken.body, /<code>a\d\/[^]*did not finish in 1 second.*--time-limit/);
    write(folder, { [`a${index}/${file}`]: '' });
    assert.equal((await open(`a${index}`)).status, 200, source);
  }
});

test('neither other pages nor the fix wait for a loop to reach the limit', async (t) => {
  const byName = { a: withModel(LOOP), working: WORKING };
  const { ask, body, folder } = await serving(t, byName, {}, { timeLimit: Infinity });
  await body('/working/preview');
  ask('/a/preview').catch(() => {});
  await body('/');
  assert.match(await body('/working/preview'), /\[yes\]/);
  write(folder, { 'a/model.js': WORKING['model.js'] });
  assert.match(await body('/a/preview'), /\[yes\]/);
});

test('a build stops after three loops', async () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const pantry = oddPantry(Object.fromEntries(names.map((name) => [name, withModel(LOOP)])));
  await assert.rejects(
    buildCatalog({ ...pantry, out: tempFolder(), timeLimit: 0.3 }),
    /^AggregateError: 3 of 5 .*\nui\/a: .*model.js: It did not finish[^]*stopped after 3/,
  );
  assert.throws(() => createPreview({ ...pantry, timeLimit: 0 }), /`options.timeLimit`/);
});

test('a model may change its working directory, which affects nothing else', async () => {
  const reading = (label) =>
    withModel(
      `process.chdir(__dirname);
      module.exports = require('fs').promises.readFile('label.txt', 'utf8').then((label) => ({ label }));`,
      { 'label.txt': label },
    );
  const later = withModel(
    'module.exports = new Promise((done) => setTimeout(done, 20)).then(() => ({ label: require("path").basename(process.cwd()) }));',
  );
  const cwd = process.cwd();
  const pantry = oddPantry({ a: reading('one'), b: reading('two'), later });
  for (const helpers of [[], { inThisProcess() {} }]) {
    const out = tempFolder();
    await buildCatalog({ ...pantry, helpers, out });
    const site = contentsOf(out);
    assert.match(site['a/preview.html'], /\[one\]/);
    assert.match(site['b/preview.html'], /\[two\]/);
    assert.equal(process.cwd(), cwd);
    if (Array.isArray(helpers))
      assert.ok(site['later/preview.html'].includes(`[${basename(cwd)}]`));
  }
});

test('options that are plain data are sent to the child', async (t) => {
  const kit = await initialize({
    ...oddPantry({ c: { 'main.hbs': 'kit' } }),
    name: 'kit',
    predicates: { handlebars: /^main/ },
  });
  const { body } = await serving(
    t,
    {
      a: withModel('exports.pid = process.ppid;', {
        'preview.hbs': '{{site.name}} {{> kit/c}} {{model.pid}}',
      }),
    },
    {},
    { pantries: { kit }, basePreviewModel: { site: { name: 'Acme', since: new Date(0) } } },
  );
  assert.equal(await body('/a/preview'), `Acme kit ${process.pid}`);
});

/** A script that asks for one preview. It never closes the preview, only the server. */
const previewScript = (
  pantry,
) => `require('roux/preview').createPreview(${JSON.stringify(pantry)}).then((preview) => {
  const server = require('http').createServer(preview.middleware).listen(0, '127.0.0.1', async () => {
    await fetch('http://127.0.0.1:' + server.address().port + '/a/preview');
    server.close().closeAllConnections();
  });
});`;

test("an idle child keeps nothing alive, and gets only Node's flags for loading modules", () => {
  const pantry = oddPantry({
    a: withModel('console.log(process.execArgv.join(" ")); setInterval(() => {}, 1000);'),
  });
  const flags = ['--conditions', 'custom', '--title=parent', '--inspect-port=0'];
  const printed = output(process.execPath, [...flags, '-e', previewScript(pantry)], {
    timeout: 60_000,
  });
  assert.match(printed, /--conditions custom\n$/);
  assert.doesNotMatch(printed, /title|inspect|createPreview/);
});

test('a child that loops ends when its parent is killed', { timeout: 60_000 }, async () => {
  const pantry = oddPantry({ a: withModel(`console.log('looping'); ${LOOP}`) });
  const parent = spawn(process.execPath, ['-e', previewScript(pantry)], { cwd: ROOT });
  await once(parent.stdout, 'data');
  parent.kill('SIGKILL');
  // The child shares the parent's output, which closes only when both have ended.
  assert.deepEqual(await once(parent, 'close'), [null, 'SIGKILL']);
});

test("function helpers and a model's functions can call each other", async (t) => {
  const seen = [];
  const helpers = {
    times: (count, { fn }) => Array.from({ length: count }, (_, index) => fn({ index })).join(''),
    bold: (text) => new Handlebars.SafeString(`<b>${text}</b>`),
    year: (date) => date instanceof Date && date.getUTCFullYear(),
    json: (value) => JSON.stringify(value),
    keys: (map) => map instanceof Map && [...map.keys()].join(),
    greet: (user, { hash }) => user.greet(hash.end),
    assign(key, value) {
      this[key] = value;
      seen.push(this.list.map((each) => each * 2).join(), Array.isArray(this.list));
    },
    inspect: (value) => `${inspect(value)} ${inspect(structuredClone(value))}`,
    fail() {
      throw new RangeError('from the caller');
    },
  };
  const model = `class User { #name = "A"; greet(end) { return this.#name + end; } }
    module.exports = { user: new User(), day: new Date(0), list: [1, 2], map: new Map([["k", 1]]), own() { return this.list.length; } };`;
  const template =
    '{{#times 2}}{{bold index}}{{/times}} {{year day}} {{json list}} {{keys map}} {{greet user end="!"}} {{own}} {{assign "x" 7}}{{x}}';
  const { body } = await serving(
    t,
    {
      a: {
        'index.hbs': template,
        'model.js': model,
        'preview.hbs': '{{site}} {{> ingredient model}}',
      },
      b: { 'index.hbs': '\n{{fail 1}}' },
      c: withModel('module.exports = new Promise(() => {});'),
      d: withModel('exports.data = { a: [1] };', { 'index.hbs': '{{{inspect data}}}' }),
      e: { 'index.scss': '@while true {}' },
    },
    {},
    { helpers, basePreviewModel: { site: () => 'Acme' }, timeLimit: 1.5 },
  );
  assert.equal(await body('/a/preview'), 'Acme <b>0</b><b>1</b> 1970 [1,2] k A! 2 7');
  assert.deepEqual(seen, ['2,4', true]);
  assert.match(await body('/b/preview'), /b\/index.hbs:2:1[^]*from the caller/);
  assert.ok((await body('/d/preview')).includes('{ a: [ 1 ] } { a: [ 1 ] }'));
  // A promise has a time limit in any process, and Sass still runs in a child.
  for (const page of await Promise.all([body('/c/preview'), body('/e/assets/index.css')]))
    assert.match(page, /did not finish/);
});

test('asynchronous predicates and promised pantries work in a preview', async (t) => {
  const kit = {
    ...oddPantry({ c: { 'index.hbs': 'kit', 'index.scss': 'c { top: 0 }' } }),
    name: 'kit',
  };
  const entry = 'main.hbs';
  const { body } = await serving(
    t,
    {
      a: { 'main.hbs': '[{{> ui/b}} {{> kit/c}}]', 'main.scss': '@use "ui/b"; @use "kit/c";' },
      b: { 'main.hbs': 'own', 'main.scss': 'b { top: 0 }' },
    },
    {},
    {
      predicates: { handlebars: async (name) => name === entry, sass: /^main\.scss$/ },
      pantries: { kit: initialize(kit), never: new Promise(() => {}) },
    },
  );
  assert.match(await body('/a/preview'), /\[own kit\]/);
  assert.match(await body('/a/assets/index.css'), /^b [^]*^c /m);
});
