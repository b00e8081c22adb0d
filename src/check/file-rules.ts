// The rules that are about whether a file can be read, by roux and by the tools that load it.

import fs from 'node:fs';
import once from 'lodash/once';
import { isSassLoad } from '../graph/candidates';
import type { SourceFile } from '../graph/link';
import { asGiven } from '../graph/members';
import { FOREIGN_SOURCE, isForeignSource } from '../graph/source-files';
import type { Survey } from '../graph/survey';
import { readText, type Encoding } from '../io/text';
import { asScanError } from '../scan/read-source';
import { placeFinder, ScanError, START, withLineFeeds, type Place } from '../scan/reference';
import { foreignCodePage, nameOfEncoding } from './encodings';
import { problem, type Problem } from './rules';

export function syntax({ message, place }: ScanError, file: string): Problem {
  const text = `${message.replace(/\.$/, '')}. Mend the file; until then, what it uses is not checked.`;
  return problem('syntax', text, file, place);
}

export function fileChecker(survey: Survey): (source: SourceFile) => Problem[] {
  const loadedBySass = once(() => {
    const links = [...survey.sources.values()].flatMap((source) => source.links);
    return new Set(links.filter(({ kind }) => isSassLoad(kind)).map(({ file }) => file));
  });
  /** Bundlers and browsers put up with CSS that Sass refuses. */
  const isLenientCss = ({ file }: SourceFile): boolean =>
    file.endsWith('.css') && !loadedBySass().has(file);

  function misencoded(source: SourceFile, file: string): Problem[] {
    const { encoding = 'utf-8', language } = source;
    if (encoding === 'utf-8') return [];
    if (language === 'handlebars') return garbledText(file, encoding);
    const bytes = fs.readFileSync(file);
    const isRefused =
      language === 'sass'
        ? !isLenientCss(source)
        : encoding.startsWith('utf') && !survey.outsideBuild.has(source.file);
    const tool = language === 'sass' && isRefused ? 'Sass' : 'a bundler';
    const text = `It is saved as ${nameOfEncoding(encoding, bytes)}, but ${tool} reads UTF-8 alone. Save it as UTF-8.`;
    return [problem(isRefused ? 'syntax' : 'encoding', text, file)];
  }

  function unparsed(source: SourceFile, file: string): Problem[] {
    const fault = source.fault ?? (file.endsWith('.json') ? jsonFault(file) : undefined);
    if (fault && isLenientCss(source)) {
      const text = `${fault.message}. A bundler may take it so, but what it uses may go unchecked.`;
      return [problem('unread-file', text, file, fault.place)];
    }
    if (fault) return [syntax(fault, file)];
    if (!isForeignSource(source)) return [];
    const text = `${FOREIGN_SOURCE}, so what it uses is neither checked nor in the graph.`;
    return [problem('unread-file', text, file)];
  }

  return (source) => {
    const file = asGiven(source.file, source.owner);
    try {
      return [...misencoded(source, file), ...unparsed(source, file)];
    } catch (error) {
      return [syntax(asScanError(error), file)];
    }
  };
}

/** For the files that roux itself decodes: templates and Markdown. */
export function garbledText(file: string, encoding: Encoding): Problem[] {
  const guess = encoding.startsWith('utf') ? undefined : foreignCodePage(fs.readFileSync(file));
  if (!guess) return [];
  const text = `It is saved as ${guess}, by the look of it, so its text is garbled. Save it as UTF-8.`;
  return [problem('encoding', text, file)];
}

function jsonFault(file: string): ScanError | undefined {
  const text = withLineFeeds(readText(file));
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    const offset = /at position (\d+)/.exec((error as Error).message)?.[1];
    const place: Place = offset ? placeFinder(text)(Number(offset)) : START;
    return new ScanError('It is not valid JSON', place);
  }
}
