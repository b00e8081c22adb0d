// Keeps the paths in a Fractal project's scripts right, when configurations move to a folder.

import path from 'node:path';
import { childPath, contains } from '../../../fs/disk';
import { javaScript } from '../../../languages/javascript';
import { isModule, positionFinder } from '../../../languages/reference';
import { inFile } from '../../../languages/source-error';
import { isRelative } from '../../../languages/specifier';
import { Document } from '../../fix/document';
import { save, type Conversion } from './templates';

const OWN_LOCATION = /\b__(dir|file)name\b|import\.meta|\bmodule\.path\b/g;

export function rewriteImports({ library, root, ingredients: { moves } }: Conversion): void {
  if (![...moves.keys()].some((file) => /\.([cm]?js|json)$/.test(file))) return;
  const scripts = library
    .filesInFolders((folder) => contains(root, folder))
    .filter((file) => /\.[cm]?js$/.test(file))
    .filter((file) => moves.has(file) || /\.config["'.]/.test(library.textOf(file)));
  for (const file of scripts) {
    const document = new Document(file);
    const { text } = document;
    const folder = path.dirname(moves.get(file) ?? file);
    const edits = inFile(file, () => javaScript.scan(text, file)).references.flatMap(
      (reference) => {
        const { kind, specifier } = reference;
        if (!isModule(kind) || !isRelative(specifier)) return [];
        const base = path.resolve(file, '..', specifier);
        const moved = ['', '.js', '.json'].map((each) => moves.get(base + each)).find(Boolean);
        if (!moved && !moves.has(file)) return [];
        const target = moved ? childPath(path.dirname(moved), path.basename(base)) : base;
        const relative = path.relative(folder, target).replaceAll(path.sep, '/');
        const newPath = isRelative(relative) ? relative : `./${relative}`;
        return javaScript.rename(reference, { path: specifier, newPath, suffix: '' }, text);
      },
    );
    for (const { 0: found, index: start } of moves.has(file) ? text.matchAll(OWN_LOCATION) : []) {
      if (found === '__dirname' && !text.includes('import.meta'))
        edits.push({
          start,
          end: start + found.length,
          text: "require('path').dirname(__dirname)",
        });
      else
        library.note('This file is now one folder deeper. Correct the path.', {
          file,
          ...positionFinder(text)(start),
        });
    }
    save(library, document, edits);
  }
}
