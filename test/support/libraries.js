// Real component libraries as pantries. Each is copied from its npm package, and none of its files
// is changed but `package.json`.

const fs = require('node:fs');
const path = require('node:path');
const { globSync } = require('glob');
const { link, ROOT, tree, write } = require('./tree');

/** The folder of a copy of an installed package. */
function unchangedCopyOf(name) {
  const folder = tree({});
  const filter = (file) => !file.endsWith('.map');
  fs.cpSync(path.join(ROOT, 'node_modules', name), folder, { recursive: true, filter });
  return folder;
}

function copyOf(name, roux) {
  const folder = unchangedCopyOf(name);
  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  write(folder, { 'package.json': JSON.stringify({ ...manifest, roux }, null, 2) });
  return { name, path: folder, root: path.join(folder, roux.pantryRoot) };
}

const GOVUK_OPTIONS = { trimBlocks: true, lstripBlocks: true };

function govukLibrary() {
  const library = copyOf('govuk-frontend', {
    pantryRoot: 'dist/govuk/components',
    entryPoints: {
      nunjucks: 'template.njk',
      macro: 'macro.njk',
      sass: '_index.scss',
      javaScript: '{name}.mjs',
    },
    examples: { fixtures: 'fixtures.json' },
    templates: { nunjucks: { options: GOVUK_OPTIONS } },
    preview: { styles: './preview.scss', script: './preview.mjs' },
  });
  const names = globSync('*/template.njk', { cwd: library.root }).map(path.dirname).sort();
  for (const name of names) {
    const hasReadme = fs.existsSync(path.join(library.root, name, 'README.md'));
    const docs = hasReadme ? '---\ndocs: README.md\n---\n' : `The ${name} component.\n`;
    write(library.root, { [`${name}/ingredient.md`]: docs });
  }
  // What GOV.UK's page template does for every page.
  write(library.path, {
    'preview.scss':
      '@use "dist/govuk/core";\n@use "dist/govuk/objects";\n@use "dist/govuk/utilities";\n',
    'preview.mjs': `import { initAll } from './dist/govuk/all.mjs';
document.body.classList.add('js-enabled', 'govuk-frontend-supported');
initAll();
`,
  });
  return { ...library, names };
}

/** GOV.UK with its fonts and images, and only `count` fixtures: the first few of each component. */
function govukSample(count) {
  const library = govukLibrary();
  const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), 'utf8'));
  const manifest = readJson(library.path, 'package.json');
  manifest.roux.preview.static = { '/assets': './dist/govuk/assets' };
  write(library.path, { 'package.json': manifest });

  const kept = library.names
    .flatMap((name) =>
      readJson(library.root, name, 'fixtures.json')
        .fixtures.filter(({ hidden }) => !hidden)
        .map((fixture, index) => ({ name, fixture, index })),
    )
    .sort((a, b) => a.index - b.index)
    .slice(0, count);
  for (const name of library.names) {
    const fixtures = kept.filter((each) => each.name === name).map(({ fixture }) => fixture);
    write(library.root, { [`${name}/fixtures.json`]: { component: name, fixtures } });
  }
  return library;
}

/** An application with `library` installed, and a page with three of its components. */
function govukApplication(library) {
  return tree({
    'package.json': { name: 'app' },
    'node_modules/govuk-frontend': link(library.path),
    'views/page.njk': `{% from "govuk-frontend/input/macro" import govukInput %}
{% from "govuk-frontend/warning-text/macro" import govukWarningText %}
{% from "govuk-frontend/button/macro" import govukButton %}
{{ govukInput({ name: "email", label: { text: "Email" } }) }}
{{ govukWarningText({ text: "Check it first." }) }}
{{ govukButton({ text: "Save" }) }}`,
    'main.js': `import parts from './views/page.njk?ingredients';
new parts['govuk-frontend/button'].Button(document.querySelector('.govuk-button'));`,
  });
}

/** The Nunjucks that renders a component with `options`, from the package's folder. */
function macroCallOf({ root }, name) {
  const [, macro] = /macro (\w+)/.exec(fs.readFileSync(path.join(root, name, 'macro.njk'), 'utf8'));
  return `{% from "dist/govuk/components/${name}/macro.njk" import ${macro} %}{{ ${macro}(options) }}`;
}

/** CivicTheme calls a function of Drupal's. It also makes ids with `random`, which tests cannot compare. */
const CIVIC_SETUP = `const { DrupalAttribute } = require('drupal-attribute');
module.exports = (Twig) => {
  Twig.extendFunction('create_attribute', (values = {}) =>
    new DrupalAttribute(Object.entries(values).filter(([name]) => name !== '_keys')));
  Twig.extendFunction('random', () => 1);
};
`;

const CIVIC_GROUPS = ['00-base', '01-atoms', '02-molecules', '03-organisms', '04-templates'];

/** Drupal's `civictheme:button` means the file of that name, in any folder. */
function civicLibrary() {
  const library = copyOf('@civictheme/sdc', {
    pantryRoot: 'components',
    entryPoints: { twig: '{name}.twig', sass: '{name}.css', javaScript: '{name}.js' },
    aliases: {
      'civictheme:*': CIVIC_GROUPS.map((group) => `./components/${group}/*/*.twig`),
      'civictheme:mobile-navigation-*':
        './components/03-organisms/mobile-navigation/mobile-navigation-*.twig',
      '@civictheme/*': './components/*',
    },
    examples: { data: 'stories/*.json' },
    templates: { twig: { setup: './twig.cjs' } },
    preview: { styles: './preview.scss' },
  });
  const names = globSync('*/*/*.twig', { cwd: library.root, posix: true })
    .filter((file) => path.basename(file, '.twig') === path.basename(path.dirname(file)))
    .map(path.dirname)
    .sort();
  for (const name of names)
    write(library.root, { [`${name}/ingredient.md`]: `The ${path.basename(name)} component.\n` });
  // Drupal adds the styles of each component that a page renders, so none loads another's.
  const sheets = [
    'dist/civictheme.variables.css',
    'dist/civictheme.base.css',
    ...globSync('components/0[1-4]*/*/*.css', { cwd: library.path, posix: true }).sort(),
  ];
  write(library.path, {
    'twig.cjs': CIVIC_SETUP,
    'preview.scss': sheets.map((file, index) => `@use "${file}" as sheet${index};\n`).join(''),
    'node_modules/drupal-attribute': link(path.join(ROOT, 'node_modules/drupal-attribute')),
  });
  return { ...library, names };
}

module.exports = {
  unchangedCopyOf,
  CIVIC_SETUP,
  govukApplication,
  govukLibrary,
  govukSample,
  civicLibrary,
  GOVUK_OPTIONS,
  macroCallOf,
};
