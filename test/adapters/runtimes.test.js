const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { snippetsOf } = require('../support/docs');
const { output, run } = require('../support/run');
const { tree, link, under, ingredients, installed, ROOT, ODD_FOLDER } = require('../support/tree');

const IN_SRC = { roux: { pantryRoot: 'src' } };
const DECLARED = {
  roux: { pantryRoot: 'src', entryPoints: { javaScript: ['main.cjs', 'index.js'] } },
};
const node = (cwd, ...args) => output(process.execPath, args, { cwd });
const bin = (file) => path.join(ROOT, 'node_modules', file);

/** A pantry under development that uses itself and two installed ones, with a test in each format. */
function project(testOf, files = {}) {
  const pair = (name, [uses, gives], inner = 'index.js') => ({
    outer: { 'index.js': uses(`${name}/inner`) },
    inner: { [inner]: gives(name) },
  });
  const CJS = [
    (from) => `exports.name = require('${from}').name;`,
    (name) => `exports.name = '${name}';`,
  ];
  const ESM = [
    (from) => `export { name } from '${from}';`,
    (name) => `export const name = '${name}';`,
  ];
  const root = tree({
    node_modules: link(path.join(ROOT, 'node_modules')),
    ...under(ODD_FOLDER, {
      'package.json': { name: 'ui', ...IN_SRC },
      'node_modules/roux': link(ROOT),
      ...under('src', ingredients(pair('ui', CJS))),
      ...installed('old', pair('old', CJS, 'main.cjs'), DECLARED),
      ...installed('@new/kit', pair('@new/kit', ESM), { type: 'module' }),
      'src/outer/a.test.cjs': testOf(
        "const a = require('ui/outer'), b = require('old/outer');",
        '[a.name, b.name].join()',
        'ui,old',
      ),
      'src/outer/b.test.mjs': testOf(
        "import a from 'ui/outer'; import b from 'old/outer'; import { name } from '@new/kit/outer';",
        '[a.name, b.name, name].join()',
        'ui,old,@new/kit',
      ),
      ...files,
    }),
  });
  return path.join(root, ODD_FOLDER);
}

const expecting = (imports, actual, expected) =>
  `${imports} test('loads', () => expect(${actual}).toBe('${expected}'));`;
const snippets = snippetsOf('docs/adapters.md');

for (const flag of ['--import', '--require']) {
  test(`node ${flag} roux/register --test, without a warning`, () => {
    const folder = project(
      (imports, actual, expected) => `${imports} if (${actual} !== '${expected}') process.exit(1);`,
    );
    const args = [
      flag,
      'roux/register',
      '--test',
      '--test-reporter=tap',
      'src/outer/a.test.cjs',
      'src/outer/b.test.mjs',
    ];
    const { stdout, stderr } = run(process.execPath, args, { cwd: folder });
    assert.match(stdout, /# pass 2\n# fail 0/);
    assert.doesNotMatch(stdout + stderr, /Warning/);
  });
}

test('Jest', () => {
  const folder = project(expecting, {
    'jest.config.js': snippets['jest.config.js'],
    'src/outer/c.test.cjs': expecting(
      "jest.doMock('ui/inner', () => ({ name: 'mock' }));",
      "require('ui/outer').name",
      'mock',
    ),
  });
  const flags = [
    '--json',
    '--runInBand',
    '--no-watchman',
    '--transform={}',
    `--cacheDirectory=${folder}/.cache`,
  ];
  const report = JSON.parse(
    node(folder, '--experimental-vm-modules', bin('jest/bin/jest.js'), ...flags),
  );
  assert.deepEqual([report.numPassedTests, report.numFailedTestSuites], [3, 0]);
});

test('Vitest', () => {
  const folder = project(expecting, {
    'vite.config.mjs': snippets['vite.config.mjs'],
    ...installed(
      'typed',
      {
        a: { 'index.ts': "export { name } from 'typed/b';" },
        b: { 'index.ts': "export const name: string = 'typed';" },
      },
      { roux: { entryPoints: { javaScript: 'index.ts' } } },
    ),
    'src/outer/c.test.ts': expecting("import { name } from 'typed/a';", 'name', 'typed'),
  });
  const flags = ['--globals', '--reporter=json', '--configLoader=native'];
  const report = JSON.parse(node(folder, bin('vitest/vitest.mjs'), 'run', ...flags));
  assert.deepEqual([report.numPassedTests, report.numFailedTestSuites], [3, 0]);
});

describe('roux/register', () => {
  const value = (text) => `module.exports = '${text}';`;
  const exports = {
    './a': { import: './src/a/other.js', default: './src/a/other.js' },
    './built': './dist/built.js',
  };
  const app = tree({
    'node_modules/roux': link(ROOT),
    ...installed(
      'flat',
      {
        a: {
          'index.js': value('index'),
          'main.js': value('main'),
          'model.js': value('model'),
          'secret.js': '',
        },
        none: {},
      },
      { roux: { entryPoints: { javaScript: 'main.js' } } },
    ),
    ...installed(
      'mapped',
      {
        a: { 'index.js': value('index'), 'other.js': value('other') },
        built: {},
        late: { 'index.js': value('late') },
      },
      { ...IN_SRC, exports },
    ),
    'node_modules/mapped/dist/built.js': value('built'),
    'node_modules/plain/lib/x.js': value('plain'),
  });
  const CASES = [
    ['flat/a', /^main$/],
    ['flat/a?entry=model', /^model$/],
    ['flat/a/secret.js', /private file of "flat\/a"/],
    ['flat/none', /The file for javaScript is main\.js/],
    ['flat/gone', /Cannot find module/],
    ['mapped/a', /^other$/],
    ['mapped/built', /^built$/],
    ['mapped/late', /^late$/],
    ['plain/lib/x.js', /^plain$/],
  ];

  for (const load of ['require(request)', '(await import(request)).default']) {
    test(load, () => {
      const script = `Promise.all(${JSON.stringify(CASES.map(([request]) => request))}.map((request) =>
        (async () => ${load})().catch((error) => error.message))).then((all) => console.log(JSON.stringify(all)))`;
      const results = JSON.parse(node(app, '--require', 'roux/register', '-e', script));
      CASES.forEach(([request, expected], index) =>
        assert.match(results[index], expected, request),
      );
    });
  }

  test('loads no resolver of its own for ordinary modules', () => {
    const script = "require('plain/lib/x'); console.log(Object.keys(require.cache).join())";
    const loaded = node(app, '--require', 'roux/register', '-e', script);
    assert.match(loaded, /register\.js/);
    assert.doesNotMatch(loaded, /sdk\.js|resolve-import\.js/);
  });
});
