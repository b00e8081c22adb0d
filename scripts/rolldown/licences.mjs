// A Rolldown plugin that ships the licence of every bundled package. rollup-plugin-license is not
// enough: it misses the packages that a library's own build has inlined.

import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

/** Bundlers put the path of an inlined module in a comment: `//#region node_modules/x/…`. */
const INLINED = /^\s*\/\/(?:#region)? (?:\S*\/)?node_modules\/((?:@[\w.-]+\/)?[\w.-]+)\//gm;

/** The folders of the packages that a library's own build has copied into `file`. */
function inlinedIn(file) {
  const names = new Set(
    [...fs.readFileSync(file, 'utf8').matchAll(INLINED)].map(([, name]) => name),
  );
  return [...names].map((name) => {
    const candidates = createRequire(file)
      .resolve.paths(name)
      .map((each) => path.join(each, name));
    const folder = candidates.find((each) => fs.existsSync(each));
    if (!folder) throw new Error(`${file} inlines ${name}. Install it, so that its licence ships.`);
    return folder;
  });
}

/** The name, version and licence text of each package that one of `files` comes from. */
function licencesOf(files) {
  const all = files.flatMap((file) => [file, ...inlinedIn(file)]);
  const folders = new Set(all.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
  return [...folders]
    .sort()
    .map((folder) => {
      const { name, version } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json')));
      const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
      return `${name} ${version}\n\n${fs.readFileSync(path.join(folder, file), 'utf8').trim()}\n`;
    })
    .join(`\n${'-'.repeat(80)}\n\n`);
}

/** Writes the licences to `fileName`. Builds that share one instance share one file. */
export function licences(fileName) {
  const files = new Set();
  return {
    name: 'licences',
    generateBundle() {
      for (const id of this.getModuleIds()) if (path.isAbsolute(id)) files.add(id);
      this.emitFile({ type: 'asset', fileName, source: licencesOf([...files]) });
    },
  };
}
