const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const sass = require('sass');
const { browserTest } = require('../support/browser');
const { roux, runCli } = require('../support/cli');
const { output } = require('../support/run');
const { servePreview } = require('../support/serve');
const { tree, ingredients } = require('../support/tree');

const json = async (...args) => JSON.parse((await runCli(...args, '--json')).stdout);
const pantry = (byName) => tree({ 'package.json': { name: 'ui' }, ...ingredients(byName) });
const filesIn = (folder) => fs.readdirSync(folder, { recursive: true }).sort();
const read = (...segments) => fs.readFileSync(path.join(...segments), 'utf8');

async function createPantry(...flags) {
  const root = tree({});
  assert.equal((await runCli(root, 'init', 'kit', ...flags)).status, 0);
  return path.join(root, 'kit');
}

test('the files from init and new pass check --strict, and compile', async () => {
  const root = tree({});
  const folder = path.join(root, 'Kit');
  assert.equal((await json(root, 'init', 'Kit')).length, 7);
  const made = await json(folder, 'new', '3d/view', '--with', 'sass,model');
  assert.deepEqual(
    made.map((file) => path.relative(folder, file)),
    ['3d/view/ingredient.md', '3d/view/index.scss', '3d/view/model.js'],
  );
  assert.match(sass.compile(made[1]).css, /^\.i-3d-view /);
  assert.deepEqual(await json(folder, 'check', '--strict'), []);
});

test('init prints the next steps, including `roux exports` if it wrote no map', async () => {
  assert.match(
    (await runCli(tree({}), 'init', 'kit')).stderr,
    /^Next, in kit:\n {2}npx roux new (?![^]*exports)/,
  );
  assert.match((await runCli(pantry({}), 'init')).stderr, /^Next:[^]*npx roux exports/);
});

test('init keeps an existing package.json, and uses its settings', async () => {
  const manifest = '{ "name": "@a/b", "type": "module", "roux": { "pantryRoot": "src" } }';
  const folder = tree({ 'package.json': manifest });
  assert.equal((await runCli(folder, 'init')).status, 0);
  assert.equal(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'), manifest);
  assert.match(
    fs.readFileSync(path.join(folder, 'src/example/model.js'), 'utf8'),
    /^export default/,
  );
});

test('a command that is refused writes nothing', async () => {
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
    [['init'], 1, /already a pantry/],
    [['init', 'my kit'], 2, /not a valid pantry name/],
    [['init', 'forms/field/kit'], 1, /inside one/],
  ];
  for (const [args, expected, message] of refusals) {
    const { status, stderr } = await runCli(folder, ...args);
    assert.equal(status, expected, args.join(' '));
    assert.match(stderr, message);
  }
  assert.deepEqual(filesIn(folder), before);
});

for (const flags of [[], ['--typescript']]) {
  browserTest(
    `the script of ${['init', ...flags].join(' ')} runs in its preview`,
    async (page, t) => {
      const url = await servePreview(t, { name: 'kit', path: await createPantry(...flags) });
      await page.goto(`${url}/example/preview`);
      assert.equal(await page.textContent('.example.is-ready'), 'Example');
    },
  );
}

test('init --typescript creates a pantry that passes tsc and check, and new then writes TypeScript', async () => {
  const folder = await createPantry('--typescript');
  assert.deepEqual(
    (await json(folder, 'new', 'tag')).map((file) => path.basename(file)),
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
  assert.deepEqual(await json(folder, 'check', '--strict'), []);
});

test('init --typescript adds only the missing entry points to an existing package.json', async () => {
  const before =
    '\uFEFF{\r\n\t"name": "kit",\r\n\t"roux": {\r\n\t\t"entryPoints": {\r\n\t\t\t"model": "data.json"\r\n\t\t}\r\n\t}\r\n}\r\n';
  const folder = tree({ 'package.json': before, 'tsconfig.json': '{}' });
  assert.equal((await runCli(folder, 'init', '--typescript')).status, 0);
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

test('new uses the declared file names, and the syntax for each extension', async () => {
  const entryPoints = { sass: '_index.sass', javaScript: 'index.cjs', model: 'model.mjs' };
  const folder = tree({ 'package.json': { name: 'ui', type: 'module', roux: { entryPoints } } });
  const [, styles, , script, model] = await json(folder, 'new', 'tag');
  assert.match(sass.compile(styles).css, /^\.tag /);
  assert.equal(require(script).name, 'mount');
  assert.match(read(model), /^export default/);
});

test('init writes exports in a new package.json; new updates a map but never creates one', async () => {
  const folder = await createPantry();
  assert.equal((await runCli(folder, 'new', 'tag')).status, 0);
  assert.equal(JSON.parse(read(folder, 'package.json')).exports['./tag'].sass, './tag/index.scss');
  assert.equal((await runCli(folder, 'exports', '--check')).status, 0);

  for (const manifest of ['{"name":"ui"}', '{"name":"ui","exports":{".":"./main.js"}}']) {
    const other = tree({ 'package.json': manifest });
    assert.equal(
      (await runCli(other, 'init')).status + (await runCli(other, 'new', 'tag')).status,
      0,
    );
    assert.equal(read(other, 'package.json'), manifest);
  }
});

test('a site built inside the package is not packed, unless "files" lists it', async () => {
  const folder = await createPantry();
  const packed = async () => {
    assert.equal(roux(folder, 'build', '--out', 'public/site').status, 0);
    const [{ files }] = JSON.parse(output('npm', ['pack', '--dry-run', '--json'], { cwd: folder }));
    fs.rmSync(path.join(folder, 'public'), { recursive: true });
    return [...new Set(files.map((file) => file.path.split('/')[0]))];
  };
  assert.deepEqual(await packed(), ['example', 'package.json']);
  const manifest = { ...JSON.parse(read(folder, 'package.json')), files: ['public'] };
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
  assert.deepEqual(await packed(), ['package.json', 'public']);
});
