const assert = require('node:assert/strict');
const { test } = require('node:test');
const Handlebars = require('handlebars');
const { initialize } = require('roux');
const { buildCatalog, createPreview } = require('roux/preview');
const { oddPantry, serving } = require('../support/serve');
const { tempFolder, write } = require('../support/tree');

const modelled = (source, others) => ({
  'index.hbs': '[{{label}}]',
  'model.js': source,
  ...others,
});
const SOUND = modelled('exports.label = "yes";');
const LOOP = 'for (;;);';

test('models load in every module format', async (t) => {
  const models = {
    dynamic: modelled(
      'module.exports = import("node:os").then((os) => ({ label: os.EOL && "yes" }));',
    ),
    importOnly: modelled('export { label } from "modern";'),
    waiting: modelled('export const label = await Promise.resolve("yes");'),
    waitingPackage: modelled('export { label } from "patient";'),
    typed: modelled('import { label } from "./data.ts"; export default { label };', {
      'data.ts': 'enum Say { Yes = "yes" }\nexport const label: string = Say.Yes;',
    }),
  };
  const esm = (name, source) => ({
    [`node_modules/${name}/package.json`]: { name, type: 'module', exports: { import: './a.js' } },
    [`node_modules/${name}/a.js`]: source,
  });
  const { body } = await serving(t, models, {
    ...esm('modern', 'export const label = "yes";'),
    ...esm('patient', 'export const label = await "yes";'),
  });
  for (const name of Object.keys(models))
    assert.match(await body(`/${name}/preview`), /\[yes\]/, name);
});

const ACCIDENTS = {
  exit: ['\nprocess.exit(0);', /exit\/model.js:2:\d+[^]*calls process.exit\(0\)/],
  caught: ['try { process.exit(); } catch {}', /caught\/model.js[^]*calls process.exit/],
  rejection: [
    '\nPromise.reject(new Error("stray"));',
    /rejection\/model.js:2:[^]*rejection: stray/,
  ],
  timer: ['\nsetTimeout(() => null.x, 5);', /timer\/model.js:2:[^]*Nothing caught this error/],
};
const accidents = Object.fromEntries(
  Object.entries(ACCIDENTS).map(([name, [source]]) => [name, modelled(source)]),
);

test('an exit or a stray error is one broken ingredient, which recovers', async (t) => {
  const { ask, body, folder } = await serving(t, { ...accidents, sound: SOUND });
  for (const [name, [, cause]] of Object.entries(ACCIDENTS)) {
    const [broken, sound] = await Promise.all([ask(`/${name}/preview`), ask('/sound/preview')]);
    assert.deepEqual([broken.status, sound.status], [500, 200]);
    assert.match(broken.body, cause);
    write(folder, { [`${name}/model.js`]: SOUND['model.js'] });
    assert.match(await body(`/${name}/preview`), /\[yes\]/);
  }
});

test('a build names each of them, and a timer that throws late', async () => {
  const late = modelled('setTimeout(() => { throw new Error("overdue"); }, 400);');
  const pantry = oddPantry({ ...accidents, late, sound: SOUND });
  const { errors, message } = await buildCatalog({ ...pantry, out: tempFolder() }).catch(
    (it) => it,
  );
  assert.equal(errors.length, 5, message);
  for (const [, cause] of Object.values(ACCIDENTS)) assert.match(message, cause);
  assert.match(message, /^ui\/late: .*overdue$/m);
});

const ENDLESS = [
  ['model.js', LOOP],
  ['model.js', '(async () => { for (;;) await 0; })();'],
  ['model.js', 'module.exports = new Promise(() => {});'],
  ['model.js', `module.exports = { get label() { ${LOOP} } };`],
  ['index.scss', '@while true {}'],
];
for (const [file, source] of ENDLESS) {
  test(`${source} gets a 500 page at the time limit, and recovers`, async (t) => {
    const byName = { a: { ...SOUND, [file]: source }, sound: SOUND };
    const { ask, folder } = await serving(t, byName, {}, { timeLimit: 1 });
    const open = (name) => ask(`/${name}/preview`, { accept: 'text/html' });
    const [broken, sound] = await Promise.all([open('a'), open('sound')]);
    assert.deepEqual([broken.status, sound.status], [500, 200]);
    assert.match(broken.body, /<code>a\/[^]*did not finish in 1 second.*--time-limit/);
    write(folder, { [`a/${file}`]: '' });
    assert.equal((await open('a')).status, 200);
  });
}

test('neither other pages nor the mend wait for a loop to reach the limit', async (t) => {
  const byName = { a: modelled(LOOP), sound: SOUND };
  const { ask, body, folder } = await serving(t, byName, {}, { timeLimit: Infinity });
  await body('/sound/preview');
  ask('/a/preview').catch(() => {});
  await body('/');
  assert.match(await body('/sound/preview'), /\[yes\]/);
  write(folder, { 'a/model.js': SOUND['model.js'] });
  assert.match(await body('/a/preview'), /\[yes\]/);
});

test('a build stops after three loops', async () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const pantry = oddPantry(Object.fromEntries(names.map((name) => [name, modelled(LOOP)])));
  await assert.rejects(
    buildCatalog({ ...pantry, out: tempFolder(), timeLimit: 0.3 }),
    /^AggregateError: 3 of 5 .*\nui\/a: .*model.js: It did not finish[^]*stopped after 3/,
  );
  assert.throws(() => createPreview({ ...pantry, timeLimit: 0 }), /`options.timeLimit`/);
});

test("the caller's functions work with a model's, both ways", async (t) => {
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
      c: modelled(`exports.user = { greet() { ${LOOP} } };`, { 'index.hbs': '{{greet user}}' }),
    },
    {},
    { helpers, basePreviewModel: { site: () => 'Acme' }, timeLimit: 1.5 },
  );
  assert.match(await body('/c/preview'), /did not finish/);
  assert.equal(await body('/a/preview'), 'Acme <b>0</b><b>1</b> 1970 [1,2] k A! 2 7');
  assert.deepEqual(seen, ['2,4', true]);
  assert.match(await body('/b/preview'), /b\/index.hbs:2:1[^]*from the caller/);
});

test('so do predicates and pantries', async (t) => {
  const kit = {
    ...oddPantry({ c: { 'index.hbs': 'kit', 'index.scss': 'c { top: 0 }' } }),
    name: 'kit',
  };
  const wanted = 'main.hbs';
  const { body } = await serving(
    t,
    {
      a: { 'main.hbs': '[{{> ui/b}} {{> kit/c}}]', 'main.scss': '@use "ui/b"; @use "kit/c";' },
      b: { 'main.hbs': 'own', 'main.scss': 'b { top: 0 }' },
    },
    {},
    {
      predicates: { handlebars: async (name) => name === wanted, sass: /^main\.scss$/ },
      pantries: { kit: initialize(kit), never: new Promise(() => {}) },
    },
  );
  assert.match(await body('/a/preview'), /\[own kit\]/);
  assert.match(await body('/a/assets/index.css'), /^b [^]*^c /m);
});
