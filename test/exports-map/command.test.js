const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { manifestRewrite } = require('../../dist/analysis/exports-map');
const { runCli } = require('../support/cli');
const { tree, write, link, ingredients } = require('../support/tree');

const withExports = (bytes, map) => manifestRewrite({ bytes, folder: '.' }, map).after;

const pantryWith = (manifest, files) =>
  tree({
    'package.json': manifest,
    ...ingredients({ a: { 'index.js': '', 'secret.js': '' } }),
    ...files,
  });
const textIn = (folder) => fs.readFileSync(path.join(folder, 'package.json'), 'utf8');

test('--check writes nothing; a first map lists the paths it hides; --json prints the map', async () => {
  const folder = pantryWith({ name: 'ui' }, { 'lib/x.js': '' });
  assert.equal((await runCli(folder, 'exports', '--check')).status, 1);
  assert.equal(textIn(folder), '{"name":"ui"}');

  const { status, stdout, stderr } = await runCli(folder, 'exports', '--json');
  assert.equal(status, 0);
  assert.deepEqual(JSON.parse(stdout), JSON.parse(textIn(folder)).exports);
  assert.match(stderr, /can no longer be imported.*\n {2}ui\/a\/secret\.js\n {2}ui\/lib\/x\.js\n$/);
  assert.equal((await runCli(folder, 'exports', '--check')).status, 0);
  assert.deepEqual(fs.readdirSync(folder), ['a', 'lib', 'package.json']);
});

test('the notes list what a map cannot resolve, and what it breaks', async () => {
  const manifest = {
    name: 'ui',
    browser: { './a/index.js': './a/secret.js' },
    roux: { entryPoints: { javaScript: ['index.ts', 'index.js'] } },
  };
  const b = { 'index.ts': '', 'index.scss': '@use "ui/c";', 'index.hbs': '{{> ui/c}}' };
  const folder = pantryWith(manifest, ingredients({ b, c: { 'index.scss': '', 'index.hbs': '' } }));
  const { stderr } = await runCli(folder, 'exports');
  assert.match(stderr, /Plain Sass cannot load "ui\/c" at b.index.scss:1:6.*\n.*Put "pkg:" before/);
  assert.match(stderr, /applications need roux for "ui\/c" at b.index.hbs/);
  assert.match(stderr, /TypeScript, such as ".\/b", which Node does not run in node_modules/);
  assert.match(stderr, /"browser" object.*\n {2}.\/a\/index.js\n/);
  assert.match(stderr, /^ {2}ui\/a\/index$/m);

  write(folder, { 'b/index.scss': '@use "pkg:ui/c";' });
  assert.doesNotMatch((await runCli(folder, 'exports')).stderr, /Sass/);
});

test('new and --fix keep a hand-written key, and report a key that they remove', async () => {
  for (const args of [
    ['new', 'c'],
    ['check', '--fix'],
  ]) {
    const folder = pantryWith({ name: 'ui' }, ingredients({ b: { 'index.js': '' } }));
    const exports = JSON.parse((await runCli(folder, 'exports', '--json')).stdout);
    exports['./a/secret.js'] = './a/secret.js';
    write(folder, { 'package.json': { name: 'ui', exports } });
    fs.rmSync(path.join(folder, 'b'), { recursive: true });
    assert.match((await runCli(folder, ...args)).stderr, /no longer has ".\/b", for "ui\/b"/);
    assert.equal(JSON.parse(textIn(folder)).exports['./a/secret.js'], './a/secret.js');
  }
});

test('a symlinked package.json stays a symlink, and keeps its mode', async () => {
  const folder = pantryWith(link('real.json'), { 'real.json': { name: 'ui' } });
  fs.chmodSync(path.join(folder, 'real.json'), 0o640);
  assert.match((await runCli(folder, 'exports')).stdout, /^added +\.\/a$/m);
  assert.ok(fs.lstatSync(path.join(folder, 'package.json')).isSymbolicLink());
  assert.equal(fs.statSync(path.join(folder, 'real.json')).mode & 0o777, 0o640);
  assert.match(textIn(folder), /"exports"/);
});

for (const [text, cause] of [
  ['{ "name": "ui", }', /Cannot parse/],
  [
    '{ "exports": { ".": "./x.js", "node": "./y.js" } }',
    /mixes subpaths with the condition "node"/,
  ],
  ['{ "exports": { "./x": "./x.js", "./x": "./y.js" } }', /one of its keys is duplicated/],
  ['{ "exports": 1 }', /must be a string, an array or an object/],
  ['[]', /not a JSON object/],
  ['{ "roux": { "pantryRoot": "src" } }', /has no ingredients/],
]) {
  test(`fails without changing the file: ${text}`, async () => {
    const folder = pantryWith(text);
    const { status, stderr } = await runCli(folder, 'exports');
    assert.match(stderr, cause);
    assert.deepEqual([status, textIn(folder)], [1, text]);
  });
}

const MAP = { './a': './a.js' };

test('the rest of the file keeps its order, indentation and line endings', () => {
  for (const [before, after] of [
    ['{"b":1.0,"2":[ ]}', '{"b":1.0,"2":[ ],"exports":{"./a":"./a.js"}}'],
    ['{}\n', '{\n  "exports": {\n    "./a": "./a.js"\n  }\n}\n'],
    [
      '{\r\n\t"a": "\\u00e9"\r\n}',
      '{\r\n\t"a": "\\u00e9",\r\n\t"exports": {\r\n\t\t"./a": "./a.js"\r\n\t}\r\n}',
    ],
    [
      '{\n    "exports" : null, "z": 1\n}\n',
      '{\n    "exports" : {\n        "./a": "./a.js"\n    }, "z": 1\n}\n',
    ],
  ]) {
    assert.equal(withExports(Buffer.from(before), MAP).toString(), after);
  }
});

test('the file keeps its encoding and its byte-order mark', () => {
  for (const encode of [
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(text, 'latin1'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  ]) {
    assert.deepEqual(
      withExports(encode('{"author":"Zoë"}'), MAP),
      encode('{"author":"Zoë","exports":{"./a":"./a.js"}}'),
    );
  }
});

test('a name that the encoding cannot represent is escaped', () => {
  const bytes = withExports(Buffer.from('{"a":"ë"}', 'latin1'), { './ア': null });
  assert.equal(bytes.toString('latin1'), '{"a":"ë","exports":{"./\\u30a2":null}}');
});
