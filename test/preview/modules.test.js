// How models load. Where Node can run a model itself, its result is the expected one.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { inNewProcess } = require('../support/run');
const { serving } = require('../support/serve');
const { write, under, installed } = require('../support/tree');

const withModel = (source, others) => ({
  'index.hbs': '[{{label}}]',
  'model.js': source,
  ...others,
});
const packageOf = (name, manifest, files) =>
  under(`node_modules/${name}`, { 'package.json': { name, ...manifest }, ...files });
const ESM_ONLY = { type: 'module', exports: { import: './a.js' } };

const OTHER_FILES = {
  ...packageOf('modern', ESM_ONLY, { 'a.js': 'export const label = "yes";' }),
  ...packageOf('patient', ESM_ONLY, { 'a.js': 'export const label = await "yes";' }),
  ...packageOf(
    'compiled',
    {},
    { 'index.js': 'exports.__esModule = true; exports.default = "inner";' },
  ),
  ...packageOf(
    'opaque',
    {},
    { 'index.js': 'module.exports = Object.fromEntries([["label", "yes"]]);' },
  ),
  ...packageOf(
    'dual',
    { exports: { import: './a.mjs', require: './a.cjs' } },
    { 'a.mjs': 'export default "import";', 'a.cjs': 'module.exports = "require";' },
  ),
  ...installed(
    'typed',
    { a: { 'index.ts': 'export const label: string = await Promise.resolve("yes");' } },
    { roux: { entryPoints: { javaScript: 'index.ts' } } },
  ),
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./lib/*'] } } },
  'lib/label.ts': 'export default "yes" as string;',
};

/** With a function among the options, models run in this process instead of a child. */
const PROCESSES = { 'a child process': {}, "the caller's process": { helpers: { unused() {} } } };

const NATIVE = {
  interop: withModel('import all from "compiled"; export const label = all.default;'),
  localInterop: withModel(
    'import all, { n } from "./c.cjs"; export const label = all.default + n;',
    {
      'c.cjs': 'exports.__esModule = true; exports.default = "inner"; exports.n = 1;',
    },
  ),
  imported: withModel('export { default as label } from "dual";'),
  required: withModel('exports.label = require("dual");'),
  folder: withModel('exports.label = require("./d/") + require("./d");', {
    'd.js': 'module.exports = "file";',
    'd/index.js': 'module.exports = "folder";',
  }),
  order: withModel('import "./a.mjs"; export * from "./b.cjs"; await 0;', {
    'a.mjs': 'globalThis.order = "first";',
    'b.cjs': 'module.exports = require("./c.cjs");',
    'c.cjs': 'exports.label = globalThis.order; delete globalThis.order;',
  }),
  dynamic: withModel(
    'module.exports = import("node:os").then((os) => ({ label: os.EOL && "yes" }));',
  ),
  importOnly: withModel('export { label } from "modern";'),
  waiting: withModel('export const label = await Promise.resolve("yes");'),
  waitingPackage: withModel('export { label } from "patient";'),
};

/** Node refuses each of these, and a bundler accepts it. The label is always `yes`. */
const LENIENT = {
  typed: withModel('import { label } from "./data.ts"; export default { label };', {
    'data.ts':
      'enum Say { Yes = "yes" }\nnamespace N { export const a = Say.Yes; }\nexport const label: string = N.a;',
  }),
  decorated: withModel('export { label } from "./data.js";', {
    'data.ts':
      'const say = (it: any) => void (it.label = "yes");\n@say class A {}\nexport const { label } = A as any;',
  }),
  decoratedParameters: withModel('export { label } from "./data.js";', {
    'say.ts': 'export const said: string[] = [], say = (it: string) => () => void said.push(it);',
    'data.ts': `import { say, say as tell, said } from "./say";
      @say("s") class A { constructor(@tell("e") public a: number) {} b(@say("y") c: number) {} }
      export const label = said.join("");`,
  }),
  typedCommonJs: withModel('export { default } from "./data";', {
    'data.ts': 'export = { label: "yes" };',
  }),
  typedPackage: withModel('export { label } from "typed/a";'),
  aliased: withModel('export { default as label } from "@/label";'),
  extensionless: withModel(
    'import { a } from "./a"; import b from "./b.json"; export const label = await (a + b.b);',
    {
      'a/index.js': 'export const a = "y";',
      'b.json': { b: 'es' },
    },
  ),
  namedFromCommonJs: withModel('export { label } from "opaque";'),
  amd: withModel('export { label } from "./a"; await 0;', {
    'a.js': 'define(["./b"], (label) => ({ label }));',
    'b.js': 'define(() => "yes");',
  }),
  jsx: withModel('const React = { createElement: (tag) => tag }; export const label = <yes />;'),
  commonJsVariables: withModel('export const label = await require(__dirname + "/a.json");', {
    'a.json': '"yes"',
  }),
  requiredEsm: withModel('module.exports = require("./a");', { 'a.js': 'export * from "modern";' }),
  inModulePackage: withModel('exports.label = "yes";', { 'package.json': { type: 'module' } }),
  dynamicOwn: withModel('module.exports = import("./a").then((module) => ({ ...module }));', {
    'a.js': 'export const label = await "yes";',
  }),
  meta: withModel(
    'export const label = import.meta.resolve("./model.js") === import.meta.url && "yes";',
  ),
};

async function labelsInNode(urls) {
  const modules = await Promise.all(urls.map((url) => import(url)));
  return Promise.all(modules.map(async (each) => each.label ?? (await each.default).label));
}

for (const [where, options] of Object.entries(PROCESSES)) {
  test(`models load in ${where}`, async (t) => {
    const mutating = (label) =>
      withModel(`module.exports = Object.assign(require("../shared"), { label: "${label}" });`);
    const { body, folder } = await serving(
      t,
      { ...NATIVE, ...LENIENT, one: mutating('one'), two: mutating('two') },
      { ...OTHER_FILES, 'shared.js': '' },
      options,
    );
    const labelOf = async (name) => {
      const page = await body(`/${name}/preview`);
      return /^\[(.*)\]$/m.exec(page)?.[1] ?? page;
    };

    await t.test('with the same result as in Node', async () => {
      const names = Object.keys(NATIVE);
      const urls = names.map((name) => pathToFileURL(path.join(folder, name, 'model.js')));
      const expected = inNewProcess(labelsInNode, urls, ['--no-warnings']);
      assert.deepEqual(await Promise.all(names.map(labelOf)), expected);
    });

    await t.test('in formats that only a bundler accepts', async () => {
      for (const name of Object.keys(LENIENT)) assert.equal(await labelOf(name), 'yes', name);
    });

    await t.test('each with its own copy of a shared file', async () => {
      for (const name of ['one', 'two', 'one']) assert.equal(await labelOf(name), name);
    });

    await t.test('and again after a change to a file that they import or read', async () => {
      write(folder, {
        'one/model.js': `import { readFile } from 'node:fs/promises'; import a from './a.mjs';
          export const label = a + (await readFile(new URL('c.txt', import.meta.url)));`,
        'one/a.mjs': 'export { default } from "./b";',
        'one/b.js': 'module.exports = 1;',
        'one/c.txt': '2',
      });
      assert.equal(await labelOf('one'), '12');
      write(folder, { 'one/b.js': 'module.exports = 3;' });
      assert.equal(await labelOf('one'), '32');
      write(folder, { 'one/c.txt': '4' });
      assert.equal(await labelOf('one'), '34');
      fs.renameSync(path.join(folder, 'one/b.js'), path.join(folder, 'one/b.ts'));
      write(folder, { 'one/b.ts': 'export default 5 as number;' });
      assert.equal(await labelOf('one'), '54');
    });

    await t.test('and an error has its position in the source', async () => {
      const cases = [
        ['a.ts', 'type A = 1;\nconst a: any = null, b: A = a.x;', /two\/a.ts:2:31<[^]*Cannot read/],
        ['a.ts', '\nconst 1;', /two\/a.ts:2:7<[^]*Unexpected token/],
        ['a.js', 'null.x;', /two\/a.js:1:6</],
        ['a.mjs', 'await 0;\nnull.x;', /two\/a.mjs:2:6</],
        ['a.mjs', '\nimport "./gone";', /two\/a.mjs:2:[^]*Cannot find module/],
        ['a.mjs', '\nimport "ui/typed/data.ts";', /two\/a.mjs:2:[^]*private file/],
        ['a.json', '{\n"a" 1}', /two\/a.json:2:5</],
      ];
      for (const [file, source, expected] of cases) {
        write(folder, { 'two/model.js': `import './${file}';`, [`two/${file}`]: source });
        assert.match(await body('/two/preview'), expected);
      }
    });
  });
}
