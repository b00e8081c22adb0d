import type Handlebars from 'handlebars';

export type CompiledTemplate = (context: unknown, options?: object) => string;

interface PartialOptions {
  name: unknown;
  /** The block of `{{#> name}}`, which is rendered if the partial is missing. */
  fn?: unknown;
}

interface Runtime {
  resolvePartial(partial: unknown, context: unknown, options: PartialOptions): unknown;
  noop: unknown;
}

/**
 * Calls `find` for each partial that is not registered. Handlebars has `helperMissing`, but no such
 * hook for partials. This is the only way to hear of one after the inline partials have been searched.
 */
export function onMissingPartial(
  handlebars: typeof Handlebars,
  find: (name: string, hasFallback: boolean) => CompiledTemplate | undefined,
): void {
  const { VM } = handlebars as unknown as { VM: Runtime };
  const resolvePartial: Runtime['resolvePartial'] = (partial, context, options) =>
    VM.resolvePartial(partial, context, options) ??
    find(String(options.name), !!options.fn && options.fn !== VM.noop);
  Object.assign(handlebars, { VM: { ...VM, resolvePartial } });
}
