import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CompileResult, Exception, FileImporter } from 'sass';
import { fileOfUrl, withoutImporter } from '../../adapters/requests';
import { rouxImporter } from '../../adapters/sass';
import { splitRequest } from '../../model/ingredient-path';
import { Pantry } from '../../model/pantry';
import { findPackage } from '../../resolution/find-package';
import { sassRequest } from '../../resolution/request-syntax';
import type { Project } from '../project';
import { withAssetsInlined } from './css-urls';
import { Failure } from './failure';
import type { Track } from './outputs';
import { loadSass } from './peers';

export interface Compiled {
  code: string;
  map: string;
}

export function compileStyles(file: string, project: Project, track: Track): Compiled {
  const { css, sourceMap } = compileSass(file, project, track);
  const sources = sourceMap!.sources.map((url) =>
    url.startsWith('file:')
      ? path.relative(project.folder, fileURLToPath(url)).replaceAll(path.sep, '/')
      : url,
  );
  return {
    code: `${css}\n/*# sourceMappingURL=index.css.map */\n`,
    map: JSON.stringify({ ...sourceMap, sources }),
  };
}

export function compileSass(file: string, project: Project, track: Track): CompileResult {
  const sass = loadSass(project);
  const importers = [
    rouxImporter(project.config),
    packageImporter(project),
    new sass.NodePackageImporter(project.folder),
  ];
  try {
    const options = {
      importers,
      logger: sass.Logger.silent,
      sourceMap: true,
      sourceMapIncludeSources: true,
    };
    const result = sass.compile(file, options);
    for (const loaded of result.loadedUrls.map(fileOfUrl)) if (loaded) track(loaded);
    return { ...result, css: withAssetsInlined(result, file, track) };
  } catch (error) {
    const { span, sassMessage } = error as Partial<Exception>;
    const faulty = fileOfUrl(span?.url);
    if (!span || !faulty || !sassMessage) throw Failure.of(error, file);
    const place = { line: span.start.line + 1, column: span.start.column + 1 };
    const subject = sassMessage.startsWith("Can't find stylesheet")
      ? ` It is asked for by ${span.text}.`
      : '';
    throw new Failure(withoutImporter(sassMessage) + subject, faulty, place, error);
  }
}

/** Bundlers let Sass load from any installed package, so ingredients count on that. */
function packageImporter({ settings, folder }: Project): FileImporter<'sync'> {
  return {
    findFileUrl(url, { containingUrl }) {
      const { packageName, segments } = splitRequest(sassRequest(url));
      const from = fileOfUrl(containingUrl) ?? folder;
      const found =
        Pantry.isValidName(packageName) && findPackage(packageName, { ...settings, from });
      return found ? pathToFileURL(path.join(found.folder, ...segments)) : null;
    },
  };
}
