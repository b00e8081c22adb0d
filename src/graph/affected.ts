import path from 'node:path';
import { contains, isFolder, realPath, upwardFrom } from '../io/disk';
import { candidatesFor } from './file-requests';
import type { Survey } from './survey';

/**
 * Gives the ingredients that a file bears on directly: those that hold it, read it, or ask for it
 * in vain, as they do once it is deleted.
 */
export function holdersFinder({ sourcesOf }: Survey): (file: string) => string[] {
  const idsByPath = new Map<string, Set<string>>();
  for (const [{ id, folder }, sources] of sourcesOf) {
    const add = (target: string): unknown =>
      idsByPath.set(target, (idsByPath.get(target) ?? new Set<string>()).add(id));
    add(folder);
    for (const { file, language, links } of sources) {
      add(file);
      for (const { miss, isImport } of links) {
        if (miss?.kind === 'ingredient') add(miss.base);
        else if (miss) candidatesFor(miss.base, language!, isImport).forEach(add);
      }
    }
  }
  return (file) => {
    const given = path.resolve(file);
    // A link in an ingredient's folder belongs to it, wherever it leads.
    const places = [...upwardFrom(realPath(given)), ...upwardFrom(realPath(path.dirname(given)))];
    if (isFolder(given)) {
      for (const each of idsByPath.keys()) if (contains(places[0]!, each)) places.push(each);
    }
    return places.flatMap((place) => [...(idsByPath.get(place) ?? [])]);
  };
}
