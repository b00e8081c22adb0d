const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const { initialize, initializeSync } = require('roux');
const { inNewProcess, output } = require('../support/run');
const { tree, link, under, ingredients, ODD_FOLDER } = require('../support/tree');

async function namesIn(files, folder = '.') {
  const config = { name: 'ui', path: path.join(tree(files), folder) };
  const pantry = await initialize(config);
  assert.deepEqual(initializeSync(config), pantry);
  return Object.keys(pantry.ingredients);
}

const empty = (...names) => ingredients(Object.fromEntries(names.map((name) => [name, {}])));

test('nested ingredients, dot-folders and node_modules are not searched', async () => {
  assert.deepEqual(
    await namesIn(empty('a', 'a/b', '.git/c', 'node_modules/dep/x', 'g/node_modules/y')),
    ['a'],
  );
});

test('ingredients are sorted by the path of ingredient.md, in the en locale', async () => {
  const part = fc.string({
    unit: fc.constantFrom(...'aAbiIz09_-. é~'),
    minLength: 1,
    maxLength: 3,
  });
  const name = fc.tuple(fc.constantFrom('', 'g/', 'G/', 'g-/', 'g_/'), part);
  const names = fc.uniqueArray(
    name.map(([group, last]) => `${group}x${last}`),
    { minLength: 30, maxLength: 40 },
  );
  const byMarker = (a, b) => `${a}/ingredient.md`.localeCompare(`${b}/ingredient.md`, 'en');
  const property = fc.asyncProperty(names, async (each) =>
    assert.deepEqual(await namesIn(empty(...each)), each.toSorted(byMarker)),
  );
  await fc.assert(property, { seed: 14, numRuns: 20 });
});

test('an ingredient.md at the root makes the root the only ingredient', async () => {
  assert.deepEqual(await namesIn({ 'ingredient.md': '', ...empty('a') }), ['']);
});

test('only a file, or a symlink to one, marks an ingredient', async () => {
  const files = {
    'folder/ingredient.md/': '',
    'dangling/ingredient.md': link('gone'),
    'cased/Ingredient.md': '',
    'linked/README.md': '',
    'linked/ingredient.md': link('README.md'),
  };
  assert.deepEqual(await namesIn(files), ['linked']);
});

test('special characters work in ingredient names and in the pantry path', async () => {
  const names = [
    '__proto__',
    'constructor',
    '*',
    '[a]',
    'a b',
    'a\\b',
    'a\nb',
    '!(x)',
    'caf\u00e9',
  ];
  if (process.platform === 'linux') names.push('cafe\u0301');
  const listed = await namesIn(under(ODD_FOLDER, empty(...names)), ODD_FOLDER);
  assert.deepEqual(listed.sort(), names.sort());
});

test(
  'a folder whose name is not valid Unicode is an error, and is not skipped',
  { skip: process.platform !== 'linux' },
  async () => {
    const root = tree({});
    fs.mkdirSync(Buffer.concat([Buffer.from(`${root}/caf`), Buffer.from([0xe9])]));
    await assert.rejects(initialize({ name: 'ui', path: root }), /caf\uFFFD/);
  },
);

test('symlinks are followed, but not resolved in the paths', async () => {
  const root = tree({
    ui: link('real'),
    'real/forms': link('../shared'),
    ...empty('shared/field'),
  });
  const pantry = await initialize({ name: 'ui', path: path.join(root, 'ui') });
  assert.equal(pantry.ingredients['forms/field'].path, path.join(root, 'ui/forms/field'));
});

test('symlink cycles are not followed', async () => {
  const upward = {
    'ui/g/up': link('..'),
    'ui/g/out': link('../..'),
    'ui/g/self': link('.'),
    'ui/knot': link('knot'),
  };
  assert.deepEqual(await namesIn({ ...upward, ...empty('ui/g/a', 'outside') }, 'ui'), ['g/a']);
  const mutual = { 'a/to-b': link('../b'), 'b/to-a': link('../a'), ...empty('a/x', 'b/y') };
  assert.deepEqual(await namesIn(mutual), ['a/to-b/y', 'a/x', 'b/to-a/x', 'b/y']);
});

test('a broken symlink is not an entry point', async () => {
  const root = tree(
    ingredients({ a: { 'index.scss': link('gone'), '.#index.less': link('lock') } }),
  );
  const { entryPoints } = (
    await initialize({ name: 'ui', path: root, predicates: { less: /less$/ } })
  ).ingredients.a;
  assert.deepEqual([entryPoints.sass, entryPoints.less], [null, null]);
});

test('a folder that cannot be read rejects with EACCES and its path', () => {
  const root = tree(empty('open/a', 'locked/b'));
  for (const folder of [root, path.dirname(root)]) fs.chmodSync(folder, 0o755);
  fs.chmodSync(path.join(root, 'locked'), 0);
  const failures = inNewProcess(async (root) => {
    const roux = require('roux');
    // Loads all the code first: the other user may not be able to read it.
    await roux.initialize({ name: 'ui', path: `${root}/open` });
    if (process.getuid() === 0) process.setuid(65534);
    const calls = [
      () => roux.initialize({ name: 'ui', path: root }),
      () => roux.initializeSync({ name: 'ui', path: root }),
    ];
    return Promise.all(
      calls.map((call) =>
        Promise.resolve()
          .then(call)
          .catch((e) => [e.code, e.path]),
      ),
    );
  }, root);
  fs.chmodSync(path.join(root, 'locked'), 0o755);
  assert.deepEqual(failures, Array(2).fill(['EACCES', path.join(root, 'locked')]));
});

test('reads each folder once, nothing inside an ingredient, and skips one deleted meanwhile', async (t) => {
  const root = tree({ ...empty('g/a', 'doomed/b'), 'g/a/parts/x': '' });
  const { readdir } = fs;
  const read = [];
  t.mock.method(fs, 'readdir', (folder, options, done) =>
    readdir(folder, options, (error, entries) => {
      if (!error) read.push(path.relative(root, folder));
      if (folder === root) fs.renameSync(path.join(root, 'doomed'), path.join(root, '.gone'));
      done(error, entries);
    }),
  );
  assert.deepEqual(Object.keys((await initialize({ name: 'ui', path: root })).ingredients), [
    'g/a',
  ]);
  assert.deepEqual(read, ['', 'g', path.join('g', 'a')]);
});

test('64 levels are read, and 65 are too many', async () => {
  const nested = (depth) => Array(depth).fill('d').join('/');
  assert.deepEqual(await namesIn(empty(nested(64))), [nested(64)]);
  await assert.rejects(namesIn(empty(nested(65))), {
    code: 'ROUX_PANTRY_TOO_LARGE',
    message: /64 folders deep/,
  });
});

test('an exponential tree of symlinks stops at 250,000 folders, in a small heap, and lets timers run', () => {
  const files = empty('.maze/45/end');
  for (let level = 0; level < 45; level++) {
    for (const side of ['left', 'right']) files[`.maze/${level}/${side}`] = link(`../${level + 1}`);
  }
  const { message, ticks } = inNewProcess(
    async (root) => {
      let ticks = 0;
      setInterval(() => ticks++, 1).unref();
      const error = await require('roux')
        .initialize({ name: 'ui', path: root })
        .catch((error) => error);
      return { message: error.message, ticks };
    },
    tree({ ...files, start: link('.maze/0') }),
    ['--max-old-space-size=96'],
  );
  assert.match(message, /the limit is 250,000 folders read/);
  assert.ok(ticks > 2);
});

test('a tree of symlinks within the limit is read completely, sync and async', async () => {
  const files = empty('.maze/11/end');
  for (let level = 0; level < 11; level++) {
    for (const side of ['left', 'right']) files[`.maze/${level}/${side}`] = link(`../${level + 1}`);
  }
  const config = { name: 'ui', path: tree({ ...files, start: link('.maze/0') }) };
  for (const pantry of [await initialize(config), initializeSync(config)]) {
    assert.equal(Object.keys(pantry.ingredients).length, 2 ** 11);
  }
});

test('10,000 ingredients load with 40 file descriptors and a 64 MB heap', () => {
  const root = tree(
    empty(...Array.from({ length: 10_000 }, (_, index) => `g${index % 50}/i${index}`)),
  );
  const script = `require('roux').initialize({ name: 'ui', path: process.argv[1] })
    .then((pantry) => console.log(Object.keys(pantry.ingredients).length))`;
  const limited = [
    '-c',
    'ulimit -n 40 && exec "$@"',
    'sh',
    process.execPath,
    '--max-old-space-size=64',
  ];
  assert.equal(output('sh', [...limited, '-e', script, root]), '10000\n');
});
