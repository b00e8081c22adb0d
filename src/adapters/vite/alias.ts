import type { Alias, Rolldown } from 'vite';

/** Some of Vite's resolvers ask no plugin. An alias is all that they heed. */
export function aliasBy(
  find: string | RegExp,
  fileOf: (source: string, importerId?: string) => string | Promise<string | undefined>,
): Alias {
  async function customResolver(
    this: Rolldown.PluginContext,
    source: string,
    importerId?: string,
  ): Promise<string | null> {
    const file = await fileOf(source, importerId);
    return (file && (await this.resolve(file, importerId, { skipSelf: true }))?.id) || null;
  }
  // Vite replaces first, so the replacement has to change nothing.
  const replacement = typeof find === 'string' ? find : '$&';
  return { find, replacement, customResolver: customResolver as never };
}
