import path from 'node:path';
import { codeOf } from '../io/disk';
import type { Task } from '../io/task';
import { PREVIEW_PARTIAL } from '../model/entry-points';
import { TEMPLATE_EXTENSIONS, type Language } from '../model/languages';
import { scanHandlebars } from '../scan/handlebars';
import { scanJavaScript } from '../scan/javascript';
import { readSource } from '../scan/read-source';
import { ScanError, type Scan } from '../scan/reference';
import { scanSass } from '../scan/sass';
import type { SourceFile } from './link';
import type { Linker } from './linker';
import type { Member } from './members';

const SCANNERS: Record<Language, (source: string) => Scan> = {
  handlebars: scanHandlebars,
  javaScript: scanJavaScript,
  sass: scanSass,
};

const LANGUAGE_OF_EXTENSION = new Map<string, Language>([
  ...['.js', '.mjs', '.cjs', '.jsx'].map((extension) => [extension, 'javaScript'] as const),
  ...TEMPLATE_EXTENSIONS.map((extension) => [extension, 'handlebars'] as const),
  ['.scss', 'sass'],
]);

/** Source that can name other files, but that none of the three parsers takes. */
export function isForeignSource(file: string): boolean {
  return /\.(sass|less|[cm]?ts|tsx|coffee|vue|svelte)$/.test(file);
}

/** Whatever Handlebars includes is a template. Elsewhere the extension tells. */
function languageOf(file: string, reachedAs: Language): Language | undefined {
  const byExtension = LANGUAGE_OF_EXTENSION.get(path.extname(file));
  return byExtension ?? (reachedAs === 'handlebars' ? reachedAs : undefined);
}

/** Reads and parses one file, and follows each of its references one step. */
export function* readSourceFile(
  file: string,
  reachedAs: Language,
  owner: Member | undefined,
  linker: Linker,
): Task<SourceFile> {
  const language = languageOf(file, reachedAs);
  const source: SourceFile = { file, language, owner, links: [], inlinePartials: [] };
  if (!language) return source;

  let scan: Scan;
  try {
    scan = SCANNERS[language](readSource(file));
  } catch (error) {
    return { ...source, fault: asScanError(error) };
  }

  const isPreview = path.basename(file) === owner?.ingredient.entryPoints.preview?.filename;
  source.inlinePartials = [...(scan.inlinePartials ?? []), ...(isPreview ? [PREVIEW_PARTIAL] : [])];
  for (const reference of scan.references) {
    const isOwnTemplate = isPreview && reference.request === PREVIEW_PARTIAL;
    const meant = isOwnTemplate ? { ...reference, request: owner.id } : reference;
    source.links.push(Object.assign(reference, yield* linker.follow(meant, file, language)));
  }
  return source;
}

export function asScanError(error: unknown): ScanError {
  if (error instanceof ScanError) return error;
  if (codeOf(error) === undefined) throw error;
  return new ScanError(`It cannot be read: ${codeOf(error)}`);
}
