const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

let tempRoot;

/** A new, real folder that is removed when the process exits. */
function tempFolder() {
  if (!tempRoot) {
    tempRoot = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'roux-')));
    process.on('exit', () => fs.rmSync(tempRoot, { recursive: true, force: true }));
  }
  return fs.mkdtempSync(path.join(tempRoot, 'tree-'));
}

class Link {
  constructor(target) {
    this.target = target;
  }
}

const link = (target) => new Link(target);

/** Writes `{ 'a/b.txt': text | Buffer | JSON | link(target), 'folder/': '' }` below `root`. */
function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(name.endsWith('/') ? file : path.dirname(file), { recursive: true });
    if (name.endsWith('/')) continue;
    if (content instanceof Link) fs.symlinkSync(content.target, file);
    else if (typeof content === 'string' || Buffer.isBuffer(content))
      fs.writeFileSync(file, content);
    else fs.writeFileSync(file, JSON.stringify(content));
  }
  return root;
}

/** Replaces text in a file below `root`, and throws if it is not there. */
function edit(root, name, from, to) {
  const text = fs.readFileSync(path.join(root, name), 'utf8');
  if (!text.includes(from)) throw new Error(`${name} does not contain ${from}`);
  return write(root, { [name]: text.replace(from, to) });
}

const tree = (files) => write(tempFolder(), files);

/** The same files, moved into `folder`. */
const under = (folder, files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]),
  );

/** `{ button: { 'index.js': '' } }` as files, each ingredient with an `ingredient.md`. */
const ingredients = (byName) =>
  Object.assign(
    {},
    ...Object.entries(byName).map(([name, files]) =>
      under(name, { 'ingredient.md': `The ${name} ingredient.`, ...files }),
    ),
  );

/** The files of a pantry installed under `node_modules`. */
const installed = (name, byName, manifest = {}) =>
  under(`node_modules/${name}`, {
    'package.json': { name, version: '1.0.0', ...manifest },
    ...under(manifest.roux?.pantryRoot ?? '.', ingredients(byName)),
  });

/** Each file's text, or `false` for a folder, keyed by its path relative to `folder`. */
const contentsOf = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .sort()
      .map((name) => {
        const file = path.join(folder, name);
        return [name, fs.statSync(file).isFile() && fs.readFileSync(file, 'utf8')];
      }),
  );

const ROOT = path.resolve(__dirname, '../..');
const ODD_FOLDER = 'app (x) [1] {a,b} é & +';

module.exports = {
  tempFolder,
  link,
  write,
  edit,
  tree,
  under,
  ingredients,
  installed,
  contentsOf,
  ROOT,
  ODD_FOLDER,
};
