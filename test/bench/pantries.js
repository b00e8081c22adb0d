const fs = require('node:fs');
const path = require('node:path');
const { tree, write, installed } = require('../support/tree');

const nameOf = (index, shape) =>
  shape === 'flat' ? `item-${index}` : `group-${Math.floor(index / 25)}/item-${index}`;

/** Ingredient `index` of a binary tree: each uses its parent, in all three languages. */
function filesOf(index, shape, isComposed) {
  const parent = isComposed && index > 0 ? `ui/${nameOf((index - 1) >> 1, shape)}` : undefined;
  const ifComposed = (text) => (parent ? text : '');
  return {
    'ingredient.md': `# Item ${index}\n\nShows entry number${index} of a list, with a *label* and an action.\n\n## Use\n\nPass \`label\`, and keep it short. Set \`open\` to show the details.\n`,
    'index.hbs': `<section class="item-${index}{{#if open}} is-open{{/if}}">\n  <h2>{{label}}</h2>\n  {{#each rows}}<p>{{this}}</p>{{/each}}\n  ${ifComposed(`{{> ${parent}}}`)}\n</section>\n`,
    'index.scss': `${ifComposed(`@use "${parent}" as parent;\n`)}$gap: ${index % 16}px;\n\n.item-${index} {\n  padding: $gap;\n\n  &.is-open {\n    margin: 0 auto;\n  }\n}\n`,
    'index.js': `${ifComposed(`import parent from '${parent}';\n`)}\nexport default function mount(element) {\n  ${ifComposed('parent(element);')}\n  element.addEventListener('click', () => element.classList.toggle('is-open-${index}'));\n}\n`,
    'model.js': `module.exports = { label: 'Item ${index}', open: true, rows: ['a', 'b'] };\n`,
    ...(index % 5 === 0 && { 'assets/icon.svg': '<svg/>', 'parts/_part.scss': '' }),
  };
}

const built = new Map();

/** An application with the pantry `ui` installed: five files in each ingredient, and subfolders in every fifth. */
function benchPantry(size, shape = 'grouped', isComposed = false) {
  const key = [size, shape, isComposed].join();
  if (!built.has(key)) {
    const names = Array.from({ length: size }, (_, index) => nameOf(index, shape));
    const byName = names.map((name, index) => [name, filesOf(index, shape, isComposed)]);
    const app = tree(installed('ui', Object.fromEntries(byName)));
    const modules = path.join(app, 'node_modules');
    built.set(key, { app, modules, folder: path.join(modules, 'ui'), names });
  }
  return built.get(key);
}

/** The same pantry, with its entry points declared in package.json. */
function declaringPantry(size, shape) {
  const plain = benchPantry(size, shape);
  const app = tree({});
  const modules = path.join(app, 'node_modules');
  fs.cpSync(plain.modules, modules, { recursive: true });
  const entryPoints = { javaScript: ['index.ts', 'index.js'], mixins: '_mixins.scss' };
  const folder = write(path.join(modules, 'ui'), {
    'package.json': { name: 'ui', roux: { entryPoints } },
  });
  return { ...plain, app, modules, folder };
}

const TEMPLATES = {
  nunjucks: (parent) => `{% include "${parent}" %}`,
  twig: (parent) => `{% include "${parent}" with { label: label } only %}`,
};

/** The same pantry, with each file named after its folder. `language` is that of its templates. */
function namedPantry(size, shape, { isComposed = false, language = 'handlebars' } = {}) {
  const plain = benchPantry(size, shape, isComposed);
  const app = tree({});
  const modules = path.join(app, 'node_modules');
  fs.cpSync(plain.modules, modules, { recursive: true });
  const folder = path.join(modules, 'ui');
  const entryPoints = { [language]: '{name}.html', sass: '_{name}.scss', javaScript: '{name}.js' };
  write(folder, { 'package.json': { name: 'ui', roux: { entryPoints } } });
  for (const name of plain.names) {
    const [old, declared] = [['index.hbs', 'index.scss', 'index.js'], Object.values(entryPoints)];
    const files = declared.map((each) =>
      path.join(folder, name, each.replace('{name}', path.basename(name))),
    );
    old.forEach((each, index) => fs.renameSync(path.join(folder, name, each), files[index]));
    if (language === 'handlebars') continue;
    const template = fs
      .readFileSync(files[0], 'utf8')
      .replace('{{#if open}} is-open{{/if}}', '{% if open %} is-open{% endif %}')
      .replace(
        '{{#each rows}}<p>{{this}}</p>{{/each}}',
        '{% for row in rows %}<p>{{ row }}</p>{% endfor %}',
      )
      .replace(/\{\{> (.*?)\}\}/, (_, parent) => TEMPLATES[language](parent));
    fs.writeFileSync(files[0], template);
  }
  return { ...plain, app, modules, folder };
}

const TOKENS = `@use "sass:map";
$spaces: (small: 4px, medium: 8px, large: 16px);
@function space($name) { @return map.get($spaces, $name); }
@mixin focus { &:focus-visible { outline: 2px solid; } }
`;

/** A pantry outside `node_modules`. Each ingredient's styles use shared tokens, and no other ingredient. */
function catalogPantry(size) {
  const { folder: source, names } = benchPantry(size);
  const app = tree({});
  const folder = path.join(app, 'ui');
  fs.cpSync(source, folder, { recursive: true });
  write(folder, { 'tokens/ingredient.md': '# Tokens\n\nSpaces.\n', 'tokens/index.scss': TOKENS });
  for (const name of names) {
    const file = path.join(folder, name, 'index.scss');
    const own = `.${path.basename(name)} { gap: tokens.space(small); @include tokens.focus; }\n`;
    fs.writeFileSync(file, `@use "ui/tokens";\n${fs.readFileSync(file, 'utf8')}${own}`);
  }
  return { app, folder, names };
}

module.exports = { benchPantry, declaringPantry, namedPantry, catalogPantry };
