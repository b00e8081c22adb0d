const fs = require('node:fs');
const path = require('node:path');

/** Everything in a folder: each file's bytes as Latin-1, `-> target` for a link, `/` for a folder. */
function snapshot(folder, prefix = '') {
  return Object.fromEntries(
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const [file, name] = [path.join(folder, entry.name), prefix + entry.name];
      if (entry.isDirectory()) return [[name, '/'], ...Object.entries(snapshot(file, `${name}/`))];
      const content = entry.isFile()
        ? fs.readFileSync(file, 'latin1')
        : `-> ${fs.readlinkSync(file)}`;
      return [[name, content]];
    }),
  );
}

module.exports = { snapshot };
