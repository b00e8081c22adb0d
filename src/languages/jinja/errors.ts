// Turns an error from Nunjucks or twig.js into one with the file and the line of its cause.

import { withoutImporter } from '../../core/resolution/resolve-import';
import { missingTemplateHint } from '../missing-templates';
import { positionFinder, ScanError } from '../reference';
import { SourceError } from '../source-error';
import { isRelative } from '../specifier';
import type { RenderHost } from '../template-engine';
import type { Driver, Environment } from './driver';
import type { PreviewFiles } from './preview-files';
import { scanTemplate } from './scan';
import { TRACE_FUNCTION, TracingFiles } from './tracing-files';

interface FailedRender {
  driver: Driver;
  host: RenderHost;
  /** The outermost template. */
  file: string;
  create(this: void, files: PreviewFiles, functions: object): Promise<Environment>;
  retry(this: void, files: PreviewFiles, environment: Environment): Promise<string>;
}

export async function explainFailure(error: unknown, failed: FailedRender): Promise<SourceError> {
  const { driver, host, create, retry } = failed;
  const files = new TracingFiles(driver.dialect, host, driver.safeFilter);
  const environment = await create(files, { [TRACE_FUNCTION]: files.trace });
  const cause = driver.causeOf(error);
  const repeatedCause = await retry(files, environment).then(() => undefined, driver.causeOf);

  for (const [file, text] of files.sources) {
    const syntaxError = syntaxErrorIn(text, driver, environment);
    if (syntaxError) return new SourceError(syntaxError.message, file, syntaxError.position, error);
  }

  // A render that depends on chance or on the time may not fail in the same way twice.
  const traced = repeatedCause === cause ? files.location : undefined;
  const miss =
    /^(template not found|Unable to find (the )?template)/.test(cause) && files.misses.at(-1);
  if (!miss) {
    const { file, position } = traced ?? { file: failed.file };
    return new SourceError(withoutImporter(cause), file, position, error);
  }

  const { specifier, importer } = miss;
  const { references } = scanTemplate(files.sources.get(importer) ?? '', driver.dialect.reader);
  const { line, column } = references.find((each) => each.specifier === specifier) ?? {};
  const position = line ? { line, column: column! } : traced?.position;
  const hint = isRelative(specifier) ? '' : ` ${missingTemplateHint(specifier, importer, host)}`;
  const message = `The template "${specifier}" could not be found.${hint}`;
  return new SourceError(message, importer, position, error);
}

function syntaxErrorIn(
  text: string,
  driver: Driver,
  environment: Environment,
): ScanError | undefined {
  const errorUpTo = (end: number): string | undefined => {
    try {
      return void environment.compile(text.slice(0, end));
    } catch (error) {
      return driver.causeOf(error);
    }
  };
  const cause = errorUpTo(text.length);
  if (cause === undefined) return undefined;
  try {
    // A binary search for the shortest prefix that has the same error. Its last tag is the cause.
    const tags = driver.dialect.reader.tagsIn(text);
    let [low, high] = [0, tags.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (errorUpTo(tags[middle]!.end) === cause) high = middle;
      else low = middle + 1;
    }
    return new ScanError(cause, positionFinder(text)(tags[low]?.start ?? text.length));
  } catch (error) {
    if (error instanceof ScanError) return error;
    throw error;
  }
}
