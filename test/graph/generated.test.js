// Pantries that mix every form of reference, compared with esbuild and Sass.
const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { compileWithTools, assertNoFileMissed, assertFailsAlike } = require('../support/real-tools');
const { tree, link } = require('../support/tree');

const NAMES = ['a', 'b', 'forms/c'];

const LAYOUT = {
  'ui/package.json': {
    name: 'ui',
    roux: { pantryRoot: 'src', entryPoints: { javaScript: ['index.ts', 'index.js'] } },
    imports: { '#lib/*': './lib/*' },
    exports: { './shared/*': './lib/*' },
  },
  'ui/tsconfig.json': { compilerOptions: { paths: { '@/*': ['./*'] } } },
  'ui/node_modules/kit': link('../../kit'),
  'ui/lib/unused.js': '',
  'kit/package.json': { name: 'kit' },
  'kit/unused.scss': '',
};

/** What each kind of file can load: the end of the file's name, and how that may be written. */
const SCRIPT_TARGETS = [
  ['.js', '.js', ''],
  ['.ts', '.js', '.ts', ''],
  ['.tsx', '.js', '.jsx', ''],
  ['.mts', '.mjs'],
  ['.cjs', '.cjs'],
  ['/index.ts', '', '/index.js'],
  ['.json', '.json', ''],
  ['.css', '.css'],
];
const TARGETS = {
  script: SCRIPT_TARGETS,
  sass: [
    ['.scss', '', '.scss'],
    ['.sass', ''],
    ['/_index.scss', ''],
    ['/index.sass', ''],
  ],
  css: [
    ['.css', '.css'],
    ['.svg', '.svg'],
  ],
};

const STATEMENTS = {
  script: [
    (name) => `import "${name}";`,
    (name) => `require("${name}");`,
    (name, id) => `export * as x${id} from "${name}";`,
    (name) => `import("${name}");`,
    (name, id) =>
      `@tag class X${id} { accessor x = require("${name}"); } (function (require) { require("gone"); })();`,
  ],
  sass: [(name, id) => `@use "${name}" as x${id}`, (name) => `@forward "${name}"`],
  css: [(name) => `@import "${name}";`, (name) => `@import url(${name});`],
};

const kindOf = (file) =>
  /\.s[ac]ss$/.test(file)
    ? 'sass'
    : /\.css$/.test(file)
      ? 'css'
      : /\.(svg|json)$/.test(file)
        ? undefined
        : 'script';
const relative = (from, to) =>
  path.posix.relative(path.posix.dirname(from), to).replace(/^(?!\.\.\/)/, './');
const homeOf = (file) =>
  NAMES.map((name) => `ui/src/${name}`).find((home) => file.startsWith(`${home}/`));

/** Every way for `from` to name the file at `written`. An alias needs the whole name. */
function spellings(from, written, isWhole) {
  const kind = kindOf(from);
  const [, home, way] = /^(ui\/lib|kit|ui)\/(.*)/.exec(written);
  const all = [relative(from, written)];
  if (from.startsWith('kit/')) return all;
  if (home === 'kit') return kind === 'sass' ? [written, `pkg:${written}`] : [written];
  if (kind !== 'sass') all.push(written.replace('ui/', '@/'));
  if (kind === 'script' && home === 'ui/lib' && isWhole)
    all.push(`#lib/${way}`, `ui/shared/${way}`);
  return all;
}

/** Grows a pantry by one reference for each list of numbers, and then spoils at most one file. */
function generate(steps, spoiling) {
  const pick = (list, number) => list[number % list.length];
  const entries = NAMES.flatMap((name, index) =>
    [index % 2 ? 'index.js' : 'index.ts', 'index.scss'].map((file) => `ui/src/${name}/${file}`),
  );
  const lines = new Map(entries.map((file) => [file, []]));
  const refer = (from, name, id, form = 0) => {
    const text = pick(STATEMENTS[kindOf(from)], form)(name, id);
    // Rules that load come first in a style sheet.
    if (name.endsWith('.svg')) lines.get(from).push(`a { b: url(${name}) }`);
    else lines.get(from).unshift(from.endsWith('.scss') ? `${text};` : text);
  };
  const sources = () => [...lines.keys()].filter(kindOf);

  steps.forEach(([source, place, target, ending, spelling, form], id) => {
    const from = pick(sources(), source);
    const [kind, home] = [kindOf(from), homeOf(from)];
    // Sass refuses a ring, so an ingredient uses only those after it.
    const later = home ? NAMES.slice(NAMES.indexOf(home.slice('ui/src/'.length)) + 1) : [];
    if (place % 4 === 0 && kind !== 'css' && later.length > 0) {
      return refer(from, `ui/${pick(later, target)}`, id, form);
    }
    const folder = from.startsWith('kit/')
      ? 'kit'
      : pick([home ?? 'ui/lib', 'ui/lib', 'kit'], place);
    const [real, ...endings] = pick(TARGETS[kind], target);
    const end = pick(endings, ending);
    lines.set(`${folder}/f${id}${real}`, []);
    refer(
      from,
      pick(spellings(from, `${folder}/f${id}${end}`, end.includes('.')), spelling),
      id,
      form,
    );
  });

  const expected = [];
  if (spoiling) {
    const file = pick(
      sources().filter((each) => each.startsWith('ui/')),
      spoiling[0],
    );
    const [kind, home] = [kindOf(file), homeOf(file)];
    const extension = { script: '.js', sass: '.scss', css: '.css' }[kind];
    const add = (...files) => files.forEach((each) => lines.set(each, []));
    const faults = [['unresolved', () => refer(file, `./gone${extension}`, 'x')]];
    if (kind !== 'css') faults.push(['unresolved', () => refer(file, 'ui/gone', 'x')]);
    if (!/\.(sass|css)$/.test(file)) faults.push(['syntax', () => lines.get(file).push('a {')]);
    if (kind === 'sass') {
      faults.push([
        'ambiguous-import',
        () => {
          add('ui/lib/twin.scss', 'ui/lib/_twin.sass');
          refer(file, relative(file, 'ui/lib/twin'), 'x');
        },
      ]);
    }
    if (home) {
      const reach = (name) => () => {
        add(`ui/src/d/${name}`, 'ui/src/d/ingredient.md');
        refer(file, relative(file, `ui/src/d/${name}`), 'x');
      };
      faults.push(['private-path', reach(`secret${extension}`)]);
      if (kind !== 'css') faults.push(['relative-ingredient', reach(`index${extension}`)]);
    }
    const [rule, spoil] = pick(faults, spoiling[1]);
    spoil();
    expected.push(`${rule} ${file}`);
  }

  const files = { ...LAYOUT };
  for (const name of NAMES) files[`ui/src/${name}/ingredient.md`] = 'Generated.';
  for (const [file, text] of lines) files[file] = file.endsWith('.json') ? '{}' : text.join('\n');
  return { files, expected };
}

test('no loaded file is missed, and errors are reported where a tool fails or the format is broken', async () => {
  const numbers = (length) =>
    fc.array(fc.noBias(fc.nat(839)), { minLength: length, maxLength: length });
  const property = fc.asyncProperty(
    fc.array(numbers(6), { maxLength: 30, size: 'max' }),
    fc.option(numbers(2), { freq: 2 }),
    async (steps, spoiling) => {
      const { files, expected } = generate(steps, spoiling);
      const root = tree(files);
      const folder = path.join(root, 'ui');
      const pantry = await initialize({ name: 'ui', path: folder });
      const [problems, graph] = [await check(pantry), await buildGraph(pantry)];
      const verdicts = await compileWithTools(pantry, folder);

      assertFailsAlike(problems, verdicts);
      assertNoFileMissed(graph, verdicts);
      assert.deepEqual(
        problems
          .filter(({ severity }) => severity === 'error')
          .map(
            ({ rule, file }) => `${rule} ${path.relative(root, file).replaceAll(path.sep, '/')}`,
          ),
        expected,
      );
      const unused = ['ui/lib/unused.js', 'kit/unused.scss'].map((file) => path.join(root, file));
      assert.deepEqual(graph.affectedBy(unused), []);
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 80 });
});
