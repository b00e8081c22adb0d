// What adopting has in common for every library: styles, scripts, search paths and the rules that
// the library's own references break.

import path from 'node:path';
import { DEFAULT_ENTRY_POINTS, PREVIEW_PARTIAL } from '../../core/model/entry-points';
import { EXTENSIONS } from '../../core/model/languages';
import { ancestorsOf, childPath, pathIn } from '../../fs/disk';
import { isTemplateLanguage, type Language } from '../../languages';
import { javaScript } from '../../languages/javascript';
import type { Reference } from '../../languages/reference';
import { sass } from '../../languages/sass';
import { isRelative } from '../../languages/specifier';
import type { Rule } from '../check/rules';
import type { ComponentFolder, Library } from './library';
import { declareEntryPoint, entryOf, mainFilesOf, namesFor } from './names';
import { References } from './references';
import { InferredPaths } from './search-paths';
import { declarePreviewStyles, declareStyles, filesOf } from './styles';

export class Sources {
  private readonly references: References;
  readonly #paths: InferredPaths;
  readonly #byFolder: Map<string, ComponentFolder>;
  readonly #stylesSources: string[];

  /** @param names The names of the entry points so far, by key. Those of styles and scripts are added. */
  constructor(
    private readonly library: Library,
    root: string,
    private readonly components: readonly ComponentFolder[],
    private readonly names: Map<string, string[]>,
  ) {
    this.#byFolder = new Map(components.map((each) => [each.folder, each]));
    this.#paths = new InferredPaths(library, root, (folder, key) => this.#entryIn(folder, key));
    this.references = new References(library, this.#paths);
    const styles = declareStyles(library, components, this.references);
    this.#stylesSources = styles.sources;
    const scripts = namesFor(components, (each) => mainFilesOf(each, EXTENSIONS.javaScript));
    names
      .set('sass', styles.names)
      .set('javaScript', declareEntryPoint(library, 'javaScript', scripts));
    this.follow(this.filesOf('sass'), sass);
    this.follow(this.filesOf('javaScript'), javaScript);

    // A library's own `preview.hbs` must not be taken for roux's page template.
    const { preview } = DEFAULT_ENTRY_POINTS;
    const isOtherPreview = ({ folder, files }: ComponentFolder): boolean =>
      files.includes(preview) &&
      !library.textOf(childPath(folder, preview)).includes(`> ${PREVIEW_PARTIAL}`);
    if (components.some(isOtherPreview)) declareEntryPoint(library, 'preview', [`roux-${preview}`]);
  }

  filesOf(key: string): string[] {
    return filesOf(this.components, this.names.get(key) ?? []);
  }

  follow(files: readonly string[], language: Language): void {
    for (const file of files)
      if (!this.references.sources.has(file)) this.references.closureOf(file, language);
  }

  /** Declares what the references that were followed need, and notes those that cannot be resolved. */
  declare(ownerOf = (file: string) => this.#ownerOf(file)?.folder): void {
    const { library, references } = this;
    const entryPoints = new Set([
      ...[...this.names.keys()].flatMap((key) => this.filesOf(key)),
      ...this.#stylesSources,
    ]);
    const broken = new Set<Rule>();
    for (const [importer, { language, loads, unresolved }] of references.sources) {
      const owner = ownerOf(importer);
      if (!owner) continue;
      for (const reference of unresolved) noteUnresolved(library, importer, reference);
      // In Nunjucks and Twig, these are only warnings.
      if (isTemplateLanguage(language) && language.hasRelativeIncludes) continue;
      for (const { file, isByPath } of loads) {
        if ((ownerOf(file) ?? owner) === owner) continue;
        if (!entryPoints.has(file)) broken.add('private-path');
        else if (isByPath) broken.add('relative-ingredient');
      }
    }
    this.#paths.declare();
    if (broken.size === 0 || library.declared('check', 'ignore') !== undefined) return;
    const rules = [...broken].sort();
    library.declare(['check', 'ignore'], rules);
    library.note(
      `Components load each other's files by path, so "check.ignore" lists ${rules.join(' and ')}.`,
    );
  }

  declarePreviewStyles(templateKeys: readonly string[]): void {
    const { references } = this;
    const sheetOf = (file: string): string | undefined => {
      const owner = this.#ownerOf(file);
      return owner && filesOf([owner], this.names.get('sass')!)[0];
    };
    const lacksSheet = (template: string): boolean => {
      const own = sheetOf(template);
      const needed = references.sources
        .get(template)!
        .loads.flatMap(({ file }) => sheetOf(file) ?? []);
      return needed.some((sheet) => !own || !references.closureOf(own, sass).has(sheet));
    };
    const templates = templateKeys.flatMap((key) => this.filesOf(key));
    const styled = {
      isShared: (file: string) => !this.#ownerOf(file),
      templates,
      sources: this.#stylesSources,
      sheets: this.filesOf('sass'),
      hasUnloadedSheets: templates.some(lacksSheet),
    };
    declarePreviewStyles(this.library, styled, references);
  }

  #entryIn(folder: string, key: string): string | undefined {
    const component = this.#byFolder.get(folder);
    if (!component) return undefined;
    const names = this.names.get(key);
    // Sass is followed before its names are chosen.
    const [mainSheet] = key === 'sass' && !names ? mainFilesOf(component, EXTENSIONS.sass) : [];
    const file = names ? entryOf(component, names) : mainSheet;
    return file && pathIn(folder, file);
  }

  #ownerOf(file: string): ComponentFolder | undefined {
    for (const folder of ancestorsOf(path.dirname(file)))
      if (this.#byFolder.has(folder)) return this.#byFolder.get(folder);
    return undefined;
  }
}

/** The names that start alike get one note. */
function noteUnresolved(
  library: Library,
  file: string,
  { specifier, line, column }: Reference,
): void {
  const location = { file, line, column };
  if (isRelative(specifier))
    return library.note('This names a file that does not exist.', location);
  const name = specifier.replace(/\/.*/s, '/*');
  library.note(
    `"${name}" cannot be resolved. Say under "roux" where it is, or that the application supplies it:`,
    location,
    [
      `"aliases": { ${JSON.stringify(name)}: ${JSON.stringify(`<folder or dependency>/${name}`)} }`,
      `"check": { "external": [${JSON.stringify(name)}] }`,
    ],
  );
}
