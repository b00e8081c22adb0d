const path = require('node:path');
const { output } = require('./run');
const { tempFolder, tree, ROOT } = require('./tree');

const tool = (file) => path.join(ROOT, 'node_modules', file);

/** The tarball of the package in `folder`. */
function pack(folder) {
  const out = tempFolder();
  const name = output('npm', ['pack', '--silent', '--ignore-scripts', folder], { cwd: out });
  return path.join(out, name.trim());
}

/** Each installs local tarballs into an application, and returns the flags that Node needs there. */
const INSTALLERS = {
  npm(cwd) {
    output('npm', ['install', '--offline', '--no-audit', '--no-fund'], { cwd });
    return [];
  },
  pnpm(cwd) {
    const flags = ['--offline', `--store-dir=${tempFolder()}`];
    output(process.execPath, [tool('pnpm/bin/pnpm.cjs'), 'install', ...flags], { cwd });
    return [];
  },
  yarn(cwd) {
    const env = {
      YARN_GLOBAL_FOLDER: tempFolder(),
      YARN_ENABLE_NETWORK: '0',
      YARN_ENABLE_TELEMETRY: '0',
      YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
      YARN_PNP_ENABLE_ESM_LOADER: '1',
    };
    output(process.execPath, [tool('@yarnpkg/cli-dist/bin/yarn.js'), 'install'], { cwd, env });
    return ['--require', './.pnp.cjs', '--no-warnings', '--loader', './.pnp.loader.mjs'];
  },
};

/** A new application with `tarballs` installed by name, and a function that runs Node in it. */
function installedApp(installer, tarballs, files) {
  const dependencies = Object.fromEntries(
    Object.entries(tarballs).map(([name, file]) => [name, `file:${file}`]),
  );
  const app = tree({
    'package.json': { name: 'app', private: true, dependencies },
    'yarn.lock': '',
    ...files,
  });
  const flags = INSTALLERS[installer](app);
  return { app, node: (...args) => output(process.execPath, [...flags, ...args], { cwd: app }) };
}

module.exports = { pack, installedApp, tool };
