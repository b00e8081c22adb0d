import type { PackageRoot } from '../../core/declarations/manifest';
import { memoized } from '../../fs/memo';
import { runSync } from '../../async/task';
import { splitRequest } from '../../core/model/ingredient-path';
import type { Settings } from '../../core/resolution/config';
import { findPantry, packageRootOf } from '../../core/resolution/find-pantry';
import { scanHandlebars } from '../../languages/handlebars/scan';
import { readSource } from '../../languages/read-source';
import { ScanError, START, type Position, type Reference } from '../../languages/reference';
import type { ReachedPantry } from './pantry-helpers';
import { PartialRegistry, type HandlebarsEnvironment } from './partial-registry';
import { withHint, importedFileSync, settingsFor } from '../../core/resolution/resolve-import';

export interface Template {
  source: string;
  file: string | undefined;
  references: Reference[];
}

/** Follows partials from template to template. Nothing is registered until all of them are sound. */
export class PartialCollector {
  /** Every template reached, in the order of reaching. */
  readonly templates: Template[] = [];
  /** The package of every pantry reached, by its folder, with the name it was reached by. */
  readonly homes = new Map<string, ReachedPantry>();
  readonly #byFile = new Map<string, Template>();
  readonly #byName = new Map<string, Template>();
  readonly #applicationNames = new Set<string>();
  readonly #goneNames = new Set<string>();
  readonly #registry: PartialRegistry;
  #followed = 0;

  constructor(
    handlebars: HandlebarsEnvironment,
    private readonly settings: Settings,
  ) {
    this.#registry = PartialRegistry.of(handlebars);
  }

  addTemplate(source: string, file?: string): Template {
    const template = toTemplate(source, file);
    this.templates.push(template);
    return template;
  }

  addFile(file: string): Template {
    let template = this.#byFile.get(file);
    if (!template) {
      this.#byFile.set(file, (template = memoized(this.settings.memo, readTemplate, file)));
      this.templates.push(template);
    }
    return template;
  }

  addHome(name: string, home: PackageRoot): void {
    if (!this.homes.has(home.folder)) this.homes.set(home.folder, { name, home });
  }

  addPartial(name: string, file: string): void {
    if (!this.#leaveToApplication(name)) this.#addNamed(name, file);
  }

  /** Resolves a name that a template made at run time. */
  addName(request: string, importer: string): void {
    this.#follow({ request, ...START }, importer);
  }

  /** Follows what the templates added so far reach, and gives the files read. */
  collect(): string[] {
    for (; this.#followed < this.templates.length; this.#followed++) {
      const { references, file } = this.templates[this.#followed]!;
      for (const reference of references) {
        if (reference.kind === 'partial') this.#follow(reference, file);
      }
    }
    return [...this.#byFile.keys()];
  }

  /** What was collected, by partial name. */
  get partials(): ReadonlyMap<string, Template> {
    return this.#byName;
  }

  register(): void {
    for (const name of this.#goneNames) this.#registry.remove(name);
    for (const [name, { source }] of this.#byName) this.#registry.add(name, source);
  }

  #follow(reference: Position & { request: string }, importer: string | undefined): void {
    const { request } = reference;
    if (this.#leaveToApplication(request)) return;
    let file: string | null;
    try {
      file = importedFileSync({ request, key: 'handlebars', importer }, this.settings);
    } catch (error) {
      throw locate(withHint(error, describe(importer, reference)), importer, reference);
    }
    if (!file) return void this.#goneNames.add(request);
    this.#addNamed(request, file);
    const name = splitRequest(request).packageName;
    const finding = findPantry(name, settingsFor(importer, this.settings));
    this.addHome(name, packageRootOf(runSync(finding, 'resolveRequest')!, this.settings.memo));
  }

  #addNamed(name: string, file: string): void {
    const template = this.addFile(file);
    const other = this.#byName.get(name);
    if (other && other.source !== template.source) {
      throw new Error(
        `The partial "${name}" is both ${other.file} and ${file}, but Handlebars holds one ` +
          'template a name. Install one version of the pantry, or pick one with `pantries`.',
      );
    }
    this.#byName.set(name, template);
  }

  /** The application's own partial stays as it is, though it may reach ingredients in turn. */
  #leaveToApplication(name: string): boolean {
    const current = this.#registry.get(name);
    if (!current || current.isOurs) return false;
    if (current.source && !this.#applicationNames.has(name)) this.addTemplate(current.source);
    this.#applicationNames.add(name);
    return true;
  }
}

function readTemplate(file: string): Template {
  const source = inFile(file, () => readSource(file));
  return toTemplate(source, file);
}

function toTemplate(source: string, file: string | undefined): Template {
  return { source, file, references: inFile(file, () => scanHandlebars(source)).references };
}

function describe(file: string | undefined, { line, column }: Position): string {
  return `${file ?? 'the template'}:${line}:${column}`;
}

function locate(error: Error, file: string | undefined, { line, column }: Position): Error {
  return Object.assign(error, { file, line, column });
}

function inFile<T>(file: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    const message = `${describe(file, error.position)}: ${error.message}`;
    throw locate(new SyntaxError(message), file, error.position);
  }
}
