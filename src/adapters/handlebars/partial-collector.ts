import type { Settings } from '../../resolution/config';
import { scanHandlebars } from '../../scan/handlebars';
import { readSource } from '../../scan/read-source';
import { ScanError, type Place, type Reference } from '../../scan/reference';
import { PartialRegistry, type HandlebarsEnvironment } from './partial-registry';
import { forTool, resolveImportSync } from '../requests';

export interface Template {
  source: string;
  file: string | undefined;
  references: Reference[];
}

/** Follows partials from template to template. Nothing is registered until all of them are sound. */
export class PartialCollector {
  /** Every template reached, in the order of reaching. */
  readonly templates: Template[] = [];
  readonly #byFile = new Map<string, Template>();
  readonly #byName = new Map<string, Template>();
  readonly #applicationNames = new Set<string>();
  readonly #goneNames = new Set<string>();
  readonly #registry: PartialRegistry;

  constructor(
    handlebars: HandlebarsEnvironment,
    private readonly settings: Settings,
  ) {
    this.#registry = PartialRegistry.of(handlebars);
  }

  addTemplate(source: string, file?: string): Template {
    const { references } = inFile(file, () => scanHandlebars(source));
    this.templates.push({ source, file, references });
    return this.templates.at(-1)!;
  }

  addFile(file: string): Template {
    const template =
      this.#byFile.get(file) ??
      this.addTemplate(
        inFile(file, () => readSource(file)),
        file,
      );
    this.#byFile.set(file, template);
    return template;
  }

  addPartial(name: string, file: string): void {
    if (!this.#leaveToApplication(name)) this.#addNamed(name, file);
  }

  /** Registers what the templates added so far reach, and gives the files read. */
  register(): string[] {
    for (const template of this.templates) {
      for (const reference of template.references) {
        if (reference.kind === 'partial') this.#follow(reference, template.file);
      }
    }
    for (const name of this.#goneNames) this.#registry.remove(name);
    for (const [name, { source }] of this.#byName) this.#registry.add(name, source);
    return [...this.#byFile.keys()];
  }

  #follow(reference: Reference, importer: string | undefined): void {
    const { request } = reference;
    if (this.#leaveToApplication(request)) return;
    let file: string | null;
    try {
      file = resolveImportSync({ request, key: 'handlebars', importer }, this.settings);
    } catch (error) {
      throw locate(forTool(error, describe(importer, reference)), importer, reference);
    }
    if (file) this.#addNamed(request, file);
    else this.#goneNames.add(request);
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

function describe(file: string | undefined, { line, column }: Place): string {
  return `${file ?? 'the template'}:${line}:${column}`;
}

function locate(error: Error, file: string | undefined, { line, column }: Place): Error {
  return Object.assign(error, { file, line, column });
}

function inFile<T>(file: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    const message = `${describe(file, error.place)}: ${error.message}`;
    throw locate(new SyntaxError(message), file, error.place);
  }
}
