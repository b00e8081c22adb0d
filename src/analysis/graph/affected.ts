import path from 'node:path';
import memoize from 'lodash/memoize';
import { MANIFEST } from '../../core/declarations/manifest';
import { childPath, contains, isFolder, realPath, upwardFrom } from '../../fs/disk';
import { memoized } from '../../fs/memo';
import type { ComputedName } from '../../languages/reference';
import { candidatesFor, isModule, isRelative, isSassLoad } from './candidates';
import { allLinksOf, type Link, type SourceFile } from './link';
import { readRequest } from './requests';
import { urlPlacesFinder } from './style-urls';
import type { ModuleGraph } from './module-graph';
import { CONFIG_FILES } from './tsconfigs';

/** What bears on something: these paths, and all that lies below these folders. */
interface Inputs {
  paths: string[];
  folders: string[];
}

/**
 * Gives the ingredients that a file bears on directly: those that hold it, read it, or ask for it
 * in vain, as they do once it is deleted.
 */
export function holdersFinder(survey: ModuleGraph): (file: string) => string[] {
  const { memo, sourcesOf, startingPoints } = survey;
  const inputsOf = memoize(inputsFinder(survey));
  const [idsByPath, idsByFolder] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
  const inRealFolder = (file: string): string =>
    childPath(memoized(memo, realPath, path.dirname(file)), path.basename(file));

  for (const [member, sources] of sourcesOf) {
    const { id, folder, packageRoot } = member;
    const declared = startingPoints.sharedFilesOf(member).map(({ file }) => file);
    if (packageRoot) declared.push(childPath(packageRoot.folder, MANIFEST));
    for (const inputs of [{ paths: declared, folders: [folder] }, ...[...sources].map(inputsOf)]) {
      for (const each of inputs.paths) add(idsByPath, inRealFolder(each), id);
      for (const each of inputs.folders) add(idsByFolder, memoized(memo, realPath, each), id);
    }
  }

  return (file) => {
    const given = path.resolve(file);
    // A link in an ingredient's folder belongs to it, wherever it leads.
    const canonicalPaths = [realPath(given), inRealFolder(given)];
    const holders = canonicalPaths.flatMap((each) => [
      idsByPath.get(each),
      ...[...upwardFrom(each)].map((folder) => idsByFolder.get(folder)),
    ]);
    if (isFolder(given)) {
      for (const [each, ids] of [...idsByPath, ...idsByFolder]) {
        if (contains(canonicalPaths[0]!, each)) holders.push(ids);
      }
    }
    return holders.flatMap((ids) => [...(ids ?? [])]);
  };
}

/** Gives the ingredients with a computed name, such as `ui/icons/#{$name}`, that may mean this one. */
export function possibleUsersFinder({ pantry, sourcesOf }: ModuleGraph): (id: string) => string[] {
  const usersByPrefix = new Map<string, Set<string>>();
  for (const [{ id }, sources] of sourcesOf) {
    for (const { prefix } of [...sources].flatMap(({ computed }) => computed)) {
      if (prefix.startsWith(`${pantry.name}/`)) add(usersByPrefix, prefix, id);
    }
  }
  return (id) =>
    [...usersByPrefix].flatMap(([prefix, users]) =>
      id.startsWith(prefix) || prefix.startsWith(`${id}/`) ? [...users] : [],
    );
}

function add(idsByKey: Map<string, Set<string>>, key: string, id: string): void {
  idsByKey.set(key, (idsByKey.get(key) ?? new Set<string>()).add(id));
}

function inputsFinder(survey: ModuleGraph): (source: SourceFile) => Inputs {
  const urlPlacesOf = urlPlacesFinder(survey);
  const settingsFor = memoize((folder: string): string[] => {
    const { listings, modules } = survey.linker.finder;
    // Those that are not there count too, since they may just have been deleted.
    const files: string[] = [];
    for (const each of upwardFrom(folder)) {
      files.push(...[MANIFEST, ...CONFIG_FILES].map((name) => childPath(each, name)));
      if (listings.entryIn(each, MANIFEST)) break;
    }
    return [...files, ...modules.configFilesOf(folder)];
  });

  const placesOf = (url: string, { file, language }: SourceFile): string[] =>
    language === 'sass'
      ? urlPlacesOf(url, file).map((place) => place.file)
      : [path.resolve(file, '..', url)];

  function pathsOf(link: Link, source: SourceFile): string[] {
    const { file, miss, kind, request, consulted = [] } = link;
    // A namesake that comes or goes changes what is found. Sass looks beside the file for any name.
    const isPath = source.language === 'sass' || isRelative(request);
    const name = isPath ? readRequest(link, source.file)?.name : undefined;
    const bases = [name && path.resolve(source.file, '..', name), miss?.base];
    return [
      ...(file ? [file] : []),
      ...consulted,
      ...bases.flatMap((base) => (base ? candidatesFor(base, kind).flat() : [])),
      ...(name && miss && !isSassLoad(kind) && !isModule(kind) ? placesOf(request, source) : []),
    ];
  }

  /** A computed name may lead to any file in the folder that it is sure to start in. */
  function foldersOf({ prefix }: ComputedName, source: SourceFile): string[] {
    const folder = prefix.replace(/[^/]*$/, '');
    const isPath = isRelative(prefix) || (source.language === 'sass' && folder !== '');
    return isPath ? placesOf(folder, source) : [];
  }

  return (source) => {
    const links = allLinksOf(source);
    const settings = source.language === 'javaScript' ? settingsFor(path.dirname(source.file)) : [];
    return {
      paths: [source.file, ...settings, ...links.flatMap((link) => pathsOf(link, source))],
      folders: [
        ...links.flatMap(({ miss }) => (miss?.kind === 'ingredient' ? miss.base : [])),
        ...source.computed.flatMap((name) => foldersOf(name, source)),
      ],
    };
  };
}
