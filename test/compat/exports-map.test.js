// Real tools and package managers resolve a pantry through its `exports`, without roux.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, describe, test } = require('node:test');
const { roux } = require('../support/cli');
const { snippetsOf } = require('../support/docs');
const { pack, installedApp, tool } = require('../support/installers');
const { fixture } = require('../support/pantry');
const { output, run } = require('../support/run');
const {
  tempFolder,
  tree,
  write,
  link,
  under,
  ingredients,
  contentsOf,
} = require('../support/tree');

const pantry = tree({
  'package.json': {
    name: '@acme/ui',
    version: '1.0.0',
    type: 'module',
    roux: { pantryRoot: 'src', entryPoints: { mixins: '_mixins.scss' } },
  },
  ...under(
    'src',
    ingredients({
      button: {
        'index.js': "import { gap } from '@acme/ui/tokens'; export const size = gap * 2;",
        'index.d.ts': 'export const size: number;',
        'index.scss':
          '@use "@acme/ui/tokens"; .button { margin: tokens.$gap; background: url(assets/x.svg) }',
        'assets/x.svg': '<svg id="x"/>',
        'secret.js': '',
      },
      tokens: {
        'index.js': 'export const gap = 4;',
        'index.scss': '$gap: 4px;',
        '_mixins.scss': '@mixin flat { top: 0 }',
      },
    }),
  ),
});
assert.equal(roux(pantry, 'exports').status, 0);
const tarballs = { '@acme/ui': pack(pantry) };

const FILES = {
  'run.mjs': `import { size } from '@acme/ui/button';
    console.log(size, await import('@acme/ui/button/secret.js').catch((error) => error.code));`,
  'typed.mts': `import { size } from '@acme/ui/button';
    export const right: number = size;
    // @ts-expect-error
    export const wrong: string = size;`,
  'tsconfig.json': {
    compilerOptions: {
      module: 'nodenext',
      strict: true,
      noEmit: true,
      types: [],
      lib: ['es5'],
      skipLibCheck: true,
    },
    files: ['typed.mts'],
  },
  'index.html': '<script type="module" src="main.js"></script>',
  'main.js': `import { size } from '@acme/ui/button'; import url from '@acme/ui/button/assets/x.svg';
    import './main.scss'; document.title = size + url;`,
  'main.scss': '@use "@acme/ui/button"; @use "@acme/ui/tokens/mixins"; a { @include mixins.flat }',
};

for (const installer of ['npm', 'pnpm', 'yarn']) {
  describe(`a pantry with a map, installed by ${installer} without roux`, () => {
    let app, node;
    before(() => {
      // Plain TypeScript cannot read Plug'n'Play: Yarn patches the copy that it installs.
      const typescript = installer === 'yarn' && { typescript: tool('typescript') };
      ({ app, node } = installedApp(installer, { ...tarballs, ...typescript }, FILES));
    });

    test('runs in Node, and its private files cannot be imported', () =>
      assert.equal(node('run.mjs'), '8 ERR_PACKAGE_PATH_NOT_EXPORTED\n'));

    test('passes tsc', () => {
      const compiler = installer === 'yarn' ? 'typescript' : tool('typescript');
      assert.equal(node('-e', `require(${JSON.stringify(`${compiler}/lib/tsc.js`)})`), '');
    });

    test('builds in Vite, with its Sass and an asset', () => {
      node(tool('vite/bin/vite.js'), 'build', '--assetsInlineLimit=0');
      const folder = path.join(app, 'dist/assets');
      const [css, js, svg] = ['.css', '.js', '.svg'].map((end) =>
        fs.readdirSync(folder).find((name) => name.endsWith(end)),
      );
      const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
      assert.match(read(css), /^\.button\{.*margin:4px.*\}a\{top:0\}/);
      assert.ok(read(css).includes(svg) && read(js).includes(svg));
    });
  });
}

describe('other tools resolve it through the map', () => {
  const tools = { node_modules: link(tool('.')) };
  const files = {
    'package.json': { name: 'app' },
    'eslint.config.js': snippetsOf('docs/adapters.md')['eslint.config.js'],
  };
  const app = path.join(tree({ ...tools, ...under('app', files) }), 'app');
  fs.cpSync(pantry, path.join(app, 'node_modules/@acme/ui'), { recursive: true });

  for (const implementation of ['sass', 'sass-1']) {
    test(`pkg: in ${implementation}`, () => {
      const sass = require(implementation);
      const source =
        '@use "pkg:@acme/ui/tokens"; @use "pkg:@acme/ui/tokens/mixins"; a { @include mixins.flat; gap: tokens.$gap }';
      const options = { importers: [new sass.NodePackageImporter(app)], style: 'compressed' };
      assert.equal(sass.compileString(source, options).css, 'a{top:0;gap:4px}');
    });
  }

  test('the demo pantry, packed, compiles in plain Sass and in Vite', () => {
    const files = {
      'main.scss': '@use "pkg:@acme/ui/card";',
      'index.html': '<link rel="stylesheet" href="main.scss">',
      'vite.config.mjs': snippetsOf('docs/adapters.md')['vite.pkg.config.mjs'],
    };
    const { app, node } = installedApp('npm', { '@acme/ui': pack(fixture('ui').path) }, files);
    const css = node(tool('sass/sass.js'), '--pkg-importer=node', 'main.scss');
    assert.match(css, /\.button \{[^]*\.card \{/);
    write(app, { 'node_modules/sass-embedded': link(tool('sass-embedded')) });
    assert.match(node(tool('vite/bin/vite.js'), 'build'), /\.css/);
  });

  test('a CSS @import gets the CSS entry point in Vite', () => {
    const folder = tree({
      'package.json': { name: 'kit', roux: { entryPoints: { sass: 'index.css' } } },
      ...ingredients({ a: { 'index.js': 'throw 1;', 'index.css': '.a { top: 0 }' } }),
    });
    roux(folder, 'exports');
    const cwd = tree({
      'node_modules/kit': link(folder),
      'index.html': '<link rel="stylesheet" href="main.css">',
      'main.css': '@import "kit/a";',
    });
    output(process.execPath, [tool('vite/bin/vite.js'), 'build'], { cwd });
    assert.deepEqual(Object.values(contentsOf(`${cwd}/dist/assets`)), ['.a{top:0}\n']);
  });

  test('eslint-plugin-import', async () => {
    const { Linter } = require('eslint');
    const config = require(path.join(app, 'eslint.config.js'));
    const source =
      "import '@acme/ui/button';\nimport '@acme/ui/button/secret.js';\nimport '@acme/ui/gone';";
    const messages = new Linter({ cwd: app }).verify(source, config, path.join(app, 'main.js'));
    assert.deepEqual(
      messages.map(({ ruleId, line }) => [ruleId, line]),
      [
        ['import/no-unresolved', 2],
        ['import/no-unresolved', 3],
      ],
    );
  });

  const UNIT_TEST =
    "import { size } from '@acme/ui/button'; test('size', () => expect(size).toBe(8));";
  const passedIn = (cwd, ...args) =>
    JSON.parse(output(process.execPath, args, { cwd })).numPassedTests;

  for (const [situation, cwd] of [
    ['installed', app],
    ['in development', pantry],
  ]) {
    test(`Jest and Vitest, ${situation}`, () => {
      write(cwd, { 'a.test.mjs': UNIT_TEST });
      const jest = [
        tool('jest/bin/jest.js'),
        '--json',
        '--no-watchman',
        '--transform={}',
        `--cacheDirectory=${tempFolder()}`,
      ];
      assert.equal(passedIn(cwd, '--experimental-vm-modules', ...jest), 1);
      assert.equal(
        passedIn(
          cwd,
          tool('vitest/vitest.mjs'),
          'run',
          '--globals',
          '--reporter=json',
          '--no-cache',
        ),
        1,
      );
    });
  }
});

test('tsc checks a TypeScript ingredient that imports another, in the pantry itself', () => {
  const folder = tree({
    'package.json': {
      name: 'ui',
      type: 'module',
      roux: { entryPoints: { javaScript: 'index.ts' } },
    },
    'tsconfig.json': { compilerOptions: FILES['tsconfig.json'].compilerOptions },
    ...ingredients({
      a: { 'index.ts': "import { gap } from 'ui/b'; export const wrong: string = gap;" },
      b: { 'index.ts': 'export const gap = 4;' },
    }),
  });
  roux(folder, 'exports');
  const { stdout } = run(process.execPath, [tool('typescript/lib/tsc.js')], { cwd: folder });
  assert.match(stdout, /^a\/index\.ts.*'number' is not assignable to type 'string'\.\s*$/);
});
