const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const sass = require('sass');
const { browserTest } = require('../support/browser');
const { roux } = require('../support/cli');
const { output } = require('../support/run');
const { servePreview } = require('../support/serve');
const { tree, ingredients } = require('../support/tree');

const json = (...args) => JSON.parse(roux(...args, '--json').stdout);
const pantry = (byName) => tree({ 'package.json': { name: 'ui' }, ...ingredients(byName) });
const filesIn = (folder) => fs.readdirSync(folder, { recursive: true }).sort();
const read = (...way) => fs.readFileSync(path.join(...way), 'utf8');

function started(...flags) {
  const root = tree({});
  assert.equal(roux(root, 'init', 'kit', ...flags).status, 0);
  return path.join(root, 'kit');
}

test('what they write passes check --strict, and compiles', () => {
  const root = tree({});
  const folder = path.join(root, 'Kit');
  assert.equal(json(root, 'init', 'Kit').length, 7);
  const made = json(folder, 'new', '3d/view', '--with', 'sass,model');
  assert.deepEqual(
    made.map((file) => path.relative(folder, file)),
    ['3d/view/ingredient.md', '3d/view/index.scss', '3d/view/model.js'],
  );
  assert.match(sass.compile(made[1]).css, /^\.i-3d-view /);
  assert.deepEqual(json(folder, 'check', '--strict'), []);
});

test('init prints the next steps, with `roux exports` where it wrote no map', () => {
  assert.match(
    roux(tree({}), 'init', 'kit').stderr,
    /^Next, in kit:\n {2}npx roux new (?![^]*exports)/,
  );
  assert.match(roux(pantry({}), 'init').stderr, /^Next:[^]*npx roux exports/);
});

test('init keeps a package.json, and honours it', () => {
  const manifest = '{ "name": "@a/b", "type": "module", "roux": { "pantryRoot": "src" } }';
  const folder = tree({ 'package.json': manifest });
  assert.equal(roux(folder, 'init').status, 0);
  assert.equal(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'), manifest);
  assert.match(
    fs.readFileSync(path.join(folder, 'src/example/model.js'), 'utf8'),
    /^export default/,
  );
});

test('a refusal writes nothing', () => {
  const folder = pantry({ 'forms/field': {} });
  fs.mkdirSync(path.join(folder, 'draft'));
  fs.writeFileSync(path.join(folder, 'draft/model.js'), 'mine');
  const before = filesIn(folder);
  const refusals = [
    [['new', 'a b'], 2, /not valid/],
    [['new', '../a'], 2, /not valid/],
    [['new', 'node_modules/a'], 2, /node_modules/],
    [['new', 'forms/Field'], 1, /exists already/],
    [['new', 'forms/field/hint'], 1, /do not nest/],
    [['new', 'forms'], 1, /would hide "ui\/forms\/field"/],
    [['new', 'draft'], 1, /model.js exists already/],
    [['init'], 1, /a pantry already/],
    [['init', 'my kit'], 2, /not a valid pantry name/],
    [['init', 'forms/field/kit'], 1, /inside one/],
  ];
  for (const [args, expected, message] of refusals) {
    const { status, stderr } = roux(folder, ...args);
    assert.equal(status, expected, args.join(' '));
    assert.match(stderr, message);
  }
  assert.deepEqual(filesIn(folder), before);
});

for (const flags of [[], ['--typescript']]) {
  browserTest(
    `the script of ${['init', ...flags].join(' ')} runs in its preview`,
    async (page, t) => {
      const url = await servePreview(t, { name: 'kit', path: started(...flags) });
      await page.goto(`${url}/example/preview`);
      assert.equal(await page.textContent('.example.is-ready'), 'Example');
    },
  );
}

test('init --typescript starts a pantry that passes tsc and check, and new follows it', () => {
  const folder = started('--typescript');
  assert.deepEqual(
    json(folder, 'new', 'tag').map((file) => path.basename(file)),
    ['ingredient.md', 'index.scss', 'index.hbs', 'index.ts', 'model.ts', 'preview.ts'],
  );
  fs.appendFileSync(
    path.join(folder, 'tag/index.ts'),
    "export { default as e } from 'kit/example';",
  );
  assert.equal(
    output(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd: folder }),
    '',
  );
  assert.deepEqual(json(folder, 'check', '--strict'), []);
});

test('init --typescript adds only what is missing to a package.json that is there', () => {
  const before =
    '\uFEFF{\r\n\t"name": "kit",\r\n\t"roux": {\r\n\t\t"entryPoints": {\r\n\t\t\t"model": "data.json"\r\n\t\t}\r\n\t}\r\n}\r\n';
  const folder = tree({ 'package.json': before, 'tsconfig.json': '{}' });
  assert.equal(roux(folder, 'init', '--typescript').status, 0);
  const after = read(folder, 'package.json');
  assert.equal(after.replace(/,\r\n\t{3}"javaScript"[^]*\]/, ''), before);
  assert.doesNotMatch(after, /[^\r]\n|\n +/);
  assert.deepEqual(JSON.parse(after.slice(1)).roux.entryPoints.javaScript, [
    'index.ts',
    'index.js',
  ]);
  assert.deepEqual(JSON.parse(read(folder, 'example/data.json')), { label: 'Example' });
  assert.equal(read(folder, 'tsconfig.json'), '{}');
});

test('new writes each declared name in its own language', () => {
  const entryPoints = { sass: '_index.sass', javaScript: 'index.cjs', model: 'model.mjs' };
  const folder = tree({ 'package.json': { name: 'ui', type: 'module', roux: { entryPoints } } });
  const [, styles, , script, model] = json(folder, 'new', 'tag');
  assert.match(sass.compile(styles).css, /^\.tag /);
  assert.equal(require(script).name, 'mount');
  assert.match(read(model), /^export default/);
});

test('init writes a map in its own package.json, and new keeps a map current but starts none', () => {
  const folder = started();
  assert.equal(roux(folder, 'new', 'tag').status, 0);
  assert.equal(JSON.parse(read(folder, 'package.json')).exports['./tag'].sass, './tag/index.scss');
  assert.equal(roux(folder, 'exports', '--check').status, 0);

  for (const manifest of ['{"name":"ui"}', '{"name":"ui","exports":{".":"./main.js"}}']) {
    const other = tree({ 'package.json': manifest });
    assert.equal(roux(other, 'init').status + roux(other, 'new', 'tag').status, 0);
    assert.equal(read(other, 'package.json'), manifest);
  }
});

test('a site that is built in the package is not packed, unless its files say so', () => {
  const folder = started();
  const packed = () => {
    assert.equal(roux(folder, 'build', '--out', 'public/site').status, 0);
    const [{ files }] = JSON.parse(output('npm', ['pack', '--dry-run', '--json'], { cwd: folder }));
    fs.rmSync(path.join(folder, 'public'), { recursive: true });
    return [...new Set(files.map((file) => file.path.split('/')[0]))];
  };
  assert.deepEqual(packed(), ['example', 'package.json']);
  const manifest = { ...JSON.parse(read(folder, 'package.json')), files: ['public'] };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
  assert.deepEqual(packed(), ['package.json', 'public']);
});
