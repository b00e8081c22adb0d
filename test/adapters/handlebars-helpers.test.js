const assert = require('node:assert/strict');
const Module = require('node:module');
const path = require('node:path');
const { test } = require('node:test');
const Handlebars = require('handlebars');
const { resolveSync } = require('roux');
const { registerPantry, registerPartials } = require('roux/handlebars');
const { tree, write, under, installed } = require('../support/tree');

const withHelpers = (name, template, helpers, file = 'helpers.js') => ({
  ...installed(name, { a: { 'index.hbs': template } }, { roux: { helpers: file } }),
  [`node_modules/${name}/${file}`]: helpers,
});

function render(app, source, { handlebars = Handlebars.create(), ...config } = {}) {
  registerPartials(handlebars, source, { from: app, ...config });
  return handlebars.compile(source)({ file: 'ui/a/assets/é (1).svg#top' });
}

test('rouxAsset gives a URL under assetBase, and refuses what is not public', () => {
  const app = tree({});
  const url = 'ui/a/assets/%C3%A9%20%281%29.svg#top';
  assert.equal(render(app, '{{rouxAsset file}}'), `/${url}`);
  assert.equal(render(app, '{{rouxAsset file}}', { assetBase: '/cdn' }), `/cdn/${url}`);
  for (const name of ['"ui/a/index.hbs"', '"ui/a/assets/../x"', '"ui/a/assets/.env"', 'gone'])
    assert.throws(() => render(app, `{{rouxAsset ${name}}}`), /name of a public file/, name);
});

test('each pantry that a template reaches brings its helpers, in any format', () => {
  const app = tree({
    ...withHelpers('ui', '{{one}}{{> kit/a}}', 'exports.one = () => 1;'),
    ...withHelpers('kit', '{{two}}', 'export const two = (): number => 2;', 'helpers.ts'),
    ...withHelpers('unused', '', 'throw new Error("loaded");'),
  });
  const handlebars = Handlebars.create();
  assert.equal(render(app, '{{> ui/a}}', { handlebars }), '12');
  write(app, { 'node_modules/ui/helpers.js': 'export default { one: () => "edited" };' });
  assert.equal(render(app, '{{> ui/a}}', { handlebars }), 'edited2');

  const other = Handlebars.create();
  const files = registerPantry(other, resolveSync('kit', { from: app }));
  assert.equal(other.compile('{{> kit/a}}')(), '2');
  assert.ok(files.includes(path.join(app, 'node_modules/kit/helpers.ts')));
});

test("one name from two pantries names both, unless the application's own wins", () => {
  const app = tree({
    ...withHelpers('ui', '{{same}}{{> kit/a}}', 'exports.same = () => "ui";'),
    ...withHelpers('kit', '{{same}}', 'exports.same = () => "kit";'),
  });
  assert.throws(() => render(app, '{{> ui/a}}'), /"same" comes from both "ui" and "kit"/);
  const handlebars = Handlebars.create();
  handlebars.registerHelper('same', () => 'app');
  assert.equal(render(app, '{{> ui/a}}', { handlebars }), 'appapp');
});

test('two copies of one package are no conflict', () => {
  const kit = withHelpers('kit', '{{same}}', 'exports.same = () => "kit";');
  const app = tree({
    ...installed('ui', { a: { 'index.hbs': '{{> kit/a}}' } }),
    ...kit,
    ...under('node_modules/ui', kit),
  });
  assert.equal(render(app, '{{> kit/a}}{{> ui/a}}'), 'kitkit');
});

test('a module that is broken, or exports no functions, is named', () => {
  for (const [source, cause] of [
    ['throw new Error("boom");', /boom/],
    ['exports.n = 1;', /object of functions/],
    ['export const a = await 1;', /await/],
  ]) {
    const attempt = () => render(tree(withHelpers('ui', '', source)), '{{> ui/a}}');
    assert.throws(attempt, /helpers of "ui" cannot be loaded from .*helpers\.js/);
    assert.throws(attempt, cause);
  }
});

test('a helpers module may export only `register`, and a view engine stands for its Handlebars', () => {
  const helpers = 'exports.register = (Handlebars) => Handlebars.registerHelper("one", () => 1);';
  const app = tree(withHelpers('ui', '{{one}}', helpers));
  const engine = require('hbs').create(Handlebars.create());
  registerPartials(engine, '{{> ui/a}}', { from: app });
  assert.equal(engine.compile('{{> ui/a}}')({}), '1');
  assert.throws(() => registerPartials({}, ''), /`handlebars` .* view engine/);

  const named = tree(withHelpers('ui', '{{register "a"}}', 'exports.register = (x) => x.trim();'));
  assert.equal(render(named, '{{> ui/a}}'), 'a');
});

test('a helpers module may import ingredient paths, AMD and data, and is reloaded with them', () => {
  const source = `import fs from 'node:fs';
    import amd from 'ui/a/amd';
    import dual from 'dual';
    export const all = () => [amd, dual, require('./lazy'), text].join();
    const text = fs.readFileSync(new URL('text.txt', import.meta.url), 'utf8');`;
  const app = tree({
    ...withHelpers('ui', '{{all}}', source, 'a/helpers.js'),
    ...under('node_modules/ui/a', {
      'amd.js': 'define(() => 1);',
      'lazy.js': 'module.exports = 2;',
      'text.txt': '3',
    }),
    ...under('node_modules/dual', {
      'package.json': { exports: { import: './a.mjs', require: './a.cjs' } },
      'a.mjs': 'export default "import";',
      'a.cjs': 'module.exports = "require";',
    }),
  });
  const globalHooks = () => [Module._resolveFilename, ...Object.values(require.extensions)];
  const before = globalHooks();
  assert.equal(render(app, '{{> ui/a}}'), '1,import,2,3');
  write(app, { 'node_modules/ui/a/amd.js': 'define(() => 4);' });
  assert.equal(render(app, '{{> ui/a}}'), '4,import,2,3');
  write(app, { 'node_modules/ui/a/text.txt': '5' });
  assert.equal(render(app, '{{> ui/a}}'), '4,import,2,5');
  assert.deepEqual(globalHooks(), before);
});
