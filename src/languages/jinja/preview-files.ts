// The templates of a preview: those on disk, and small ones that roux generates.

import path from 'node:path';
import { PREVIEW_PARTIAL } from '../../core/model/entry-points';
import { isSuppliedByApplication } from '../missing-templates';
import type { RenderHost } from '../template-engine';
import type { Dialect } from './language';
import { TemplateFiles } from './template-files';

/** The function that generated templates call for the page's content, or for an empty slot. */
export const SLOT_FUNCTION = 'rouxSlot';

export class PreviewFiles extends TemplateFiles {
  /** The names that could not be resolved, in order. */
  readonly misses: { specifier: string; importer: string }[] = [];
  readonly #generated = new Map<string, string>();

  /** @param safeFilter The filter that turns escaping off. */
  constructor(
    dialect: Dialect,
    private readonly host: RenderHost,
    private readonly safeFilter: string,
  ) {
    super(dialect, host.settings, host.track);
  }

  /** Makes a file, or else a generated source, loadable. Returns the name to load it by. */
  add(template: { file: string } | { source: string }): string {
    const name = 'file' in template ? template.file : `roux:${template.source}`;
    if ('source' in template) this.#generated.set(name, template.source);
    this.files.add(name);
    return name;
  }

  override read(file: string): string {
    return this.#generated.get(file) ?? super.read(file);
  }

  protected isGenerated(file: string): boolean {
    return this.#generated.has(file);
  }

  protected override find(specifier: string, importer: string | undefined): string | undefined {
    if (this.has(specifier) && (importer === undefined || this.isGenerated(importer)))
      return specifier;
    const file = specifier === PREVIEW_PARTIAL ? undefined : super.find(specifier, importer);
    if (file !== undefined) return file;
    if (specifier === PREVIEW_PARTIAL || isSuppliedByApplication(specifier, this.host.pantry)) {
      const source = `{{ ${SLOT_FUNCTION}("${encodeURIComponent(specifier)}") | ${this.safeFilter} }}`;
      return this.add({ source });
    }
    if (importer !== undefined && path.isAbsolute(importer))
      this.misses.push({ specifier, importer });
    return undefined;
  }

  /** A preview runs the pantry's code anyway, and its graph follows any relative path. */
  protected override mayRead(): boolean {
    return true;
  }
}
