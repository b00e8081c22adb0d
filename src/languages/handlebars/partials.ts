import { runSync } from '../../async/task';
import { enclosingPackage, type PackageRoot } from '../../core/declarations/manifest';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { splitRequest } from '../../core/model/ingredient-path';
import type { Settings } from '../../core/resolution/config';
import { packageRootOf } from '../../core/resolution/find-pantry';
import { matchRequest } from '../../core/resolution/lookup';
import { settingsFor, withHint } from '../../core/resolution/resolve-import';
import { nearestFolderWith, realPath } from '../../fs/disk';
import { Memo, memoized } from '../../fs/memo';
import { readSource } from '../read-source';
import { ScanError, START, type Position, type Reference } from '../reference';
import { FileFinder } from '../resolver';
import { findTemplate } from '../template-resolver';
import type { Views } from '../views';
import { partialResolver } from './resolver';
import { scanHandlebars } from './scan';

export interface Template {
  source: string;
  /** A template that the application passes as a string may have none. */
  file: string | undefined;
  references: Reference[];
}

/** One use of a partial. */
export interface PartialUse {
  name: string;
  importer: string | undefined;
  position: Position;
}

export interface ReachedPantry {
  name: string;
  root: PackageRoot;
}

/** Tells whether the application has its own partial of that name. A compiled one has no source. */
export type FindOwnPartial = (name: string) => { source: string | undefined } | undefined;

/**
 * Follows partials from template to template, for the adapter and for previews. Each method walks
 * as far as it can. An error has `file`, `line` and `column`, and its message has them too.
 */
export class PartialWalker {
  /** Every template that was reached, by its file. */
  readonly files = new Map<string, Template>();
  /** The ingredient partials among them, by name. */
  readonly partials = new Map<string, Template>();
  /** The uses of the application's own templates, whose names depend on the importer. */
  readonly viewUses: (PartialUse & { template: Template })[] = [];
  /** The uses of partials that cannot be resolved. */
  readonly missing: PartialUse[] = [];
  /** Every pantry that was reached, by its package's folder. */
  readonly pantries = new Map<string, ReachedPantry>();
  readonly #queue: Template[] = [];
  readonly #ownNames = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly findOwnPartial?: FindOwnPartial,
    private readonly views?: Views,
  ) {}

  addSource(source: string, file?: string): void {
    this.#queue.push(parse(source, file));
    this.#walk();
  }

  addFile(file: string): Template {
    const template = this.#read(file);
    this.#walk();
    return template;
  }

  /** Adds files under the given partial names. */
  addPartials(partials: Iterable<readonly [name: string, file: string]>): void {
    for (const [name, file] of partials) if (!this.#isOwn(name)) this.#addPartial(name, file);
    this.#walk();
  }

  /** Resolves a name that the template `importer` has computed as it renders. */
  addDynamicName(name: string, importer: string): void {
    this.#follow({ name, importer, position: START });
    this.#walk();
  }

  addPantry(name: string, root: PackageRoot): void {
    if (!this.pantries.has(root.folder)) this.pantries.set(root.folder, { name, root });
  }

  /** The template may be an ingredient's own, which needs its pantry's helpers. */
  addPantryOf(file: string): void {
    const folder = nearestFolderWith(INGREDIENT_FILE, file);
    const root = folder && enclosingPackage(folder);
    if (root) this.addPantry(root.name, root);
  }

  #walk(): void {
    for (let template; (template = this.#queue.shift());) {
      for (const { kind, specifier: name, line, column } of template.references) {
        if (kind !== 'partial') continue;
        this.#follow({ name, importer: template.file, position: { line, column } });
      }
    }
  }

  #follow(use: PartialUse): void {
    const { name, importer, position } = use;
    if (this.#isOwn(name)) return;
    let file: string | null;
    try {
      file = findTemplate(partialResolver, { specifier: name, importer }, this.settings);
    } catch (error) {
      const explained = withHint(error, locationOf(importer, position));
      throw Object.assign(explained, { file: importer, ...position });
    }
    if (!file) return this.#followView(use);
    this.#addPartial(name, file);
    const { packageName } = splitRequest(name);
    const settings = settingsFor(importer, this.settings);
    // An alias or a load path stays in the importer's own pantry, whose name it need not have.
    const pantry = runSync(matchRequest(name, settings), 'resolveRequest')?.pantry;
    if (pantry) this.addPantry(packageName, packageRootOf(pantry, settings.memo));
  }

  #followView(use: PartialUse): void {
    if (!this.views) return void this.missing.push(use);
    const { name, importer = '' } = use;
    const request = partialResolver.parse({ kind: 'partial', specifier: name }, importer);
    const memo = this.settings.memo ?? new Memo();
    const file = this.views.find(request, partialResolver, FileFinder.for(memo)).files[0];
    if (file) this.viewUses.push({ ...use, template: this.#read(realPath(file)) });
    else this.missing.push(use);
  }

  #addPartial(name: string, file: string): void {
    const template = this.#read(file);
    const other = this.partials.get(name);
    if (other && other.source !== template.source) {
      throw new Error(
        `The partial "${name}" is both ${other.file} and ${file}, but Handlebars allows only one ` +
          'template for a name. Install one version of the pantry, or pick one with `pantries`.',
      );
    }
    this.partials.set(name, template);
  }

  #read(file: string): Template {
    let template = this.files.get(file);
    if (!template) {
      template = memoized(this.settings.memo, readTemplate, file);
      this.files.set(file, template);
      this.#queue.push(template);
    }
    return template;
  }

  /** The application's own partial is not replaced, but it may include ingredients in turn. */
  #isOwn(name: string): boolean {
    const own = this.findOwnPartial?.(name);
    if (!own) return false;
    if (own.source && !this.#ownNames.has(name)) this.#queue.push(parse(own.source, undefined));
    this.#ownNames.add(name);
    return true;
  }
}

export function locationOf(file: string | undefined, { line, column }: Position): string {
  return `${file ?? 'the template'}:${line}:${column}`;
}

function readTemplate(file: string): Template {
  return parse(
    inFile(file, () => readSource(file)),
    file,
  );
}

function parse(source: string, file: string | undefined): Template {
  return { source, file, references: inFile(file, () => scanHandlebars(source)).references };
}

function inFile<T>(file: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    const { line, column } = error.position;
    const message = `${locationOf(file, error.position)}: ${error.message}`;
    throw Object.assign(new SyntaxError(message), { file, line, column });
  }
}
