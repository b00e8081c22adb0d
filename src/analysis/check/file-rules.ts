// The rules that are about whether a file can be read, by roux and by the tools that load it.

import fs from 'node:fs';
import type { SourceFile } from '../graph/link';
import { asGiven, type IngredientNode } from '../graph/nodes';
import { FOREIGN_SOURCE, isForeignSource } from '../graph/source-files';
import type { ModuleGraph } from '../graph/module-graph';
import { childPath } from '../../fs/disk';
import { decodeText, encodingOf, readText, type Encoding } from '../../fs/text';
import { MARKER } from '../../core/model/entry-points';
import { summarize } from '../../markdown/summary';
import { asScanError, borrowBytes } from '../../languages/read-source';
import {
  positionFinder,
  ScanError,
  START,
  withLineFeeds,
  type Position,
} from '../../languages/reference';
import { foreignCodePage, nameOfEncoding } from './encodings';
import type { Loading } from './loading';
import { problem, type Problem } from './rules';

function syntax({ message, position }: ScanError, file: string): Problem {
  const text = `${message.replace(/\.$/, '')}. Mend the file; until then, what it uses is not checked.`;
  return problem('syntax', text, file, position);
}

export function fileChecker(
  survey: ModuleGraph,
  loading: Loading,
): (source: SourceFile) => Problem[] {
  /** Bundlers and browsers put up with CSS that Sass refuses. */
  const isLenientCss = (source: SourceFile): boolean =>
    source.file.endsWith('.css') && !loading.isLoadedBySass(source);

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
    const fault =
      file.endsWith('.json') && !source.language
        ? survey.keep('json', file, () => jsonFault(file))
        : source.error;
    if (fault && isLenientCss(source)) {
      const text = `${fault.message}. A bundler may take it so, but what it uses may go unchecked.`;
      return [problem('unread-file', text, file, fault.position)];
    }
    if (fault) return [syntax(fault, file)];
    if (!isForeignSource(source)) return [];
    const text = `${FOREIGN_SOURCE}, so what it uses is neither checked nor in the graph.`;
    return [problem('unread-file', text, file)];
  }

  return (source) => {
    if (source.encoding === 'utf-8' && !source.error && !isForeignSource(source)) return [];
    const file = asGiven(source.file, source.owner);
    try {
      return [...misencoded(source, file), ...unparsed(source, file)];
    } catch (error) {
      return [syntax(asScanError(error), file)];
    }
  };
}

export function docsProblems({ ingredient }: IngredientNode, { keep }: ModuleGraph): Problem[] {
  const file = childPath(ingredient.path, MARKER);
  return keep('docs', file, () => problemsInDocs(file));
}

function problemsInDocs(file: string): Problem[] {
  try {
    const bytes = borrowBytes(file);
    const encoding = encodingOf(bytes);
    const { description, fault } = summarize(decodeText(bytes, encoding));
    const text =
      'There is no description. Start with a paragraph that says what the ingredient is for.';
    return [
      ...garbledText(file, encoding),
      ...(fault ? [problem('front-matter', fault.message, file, fault)] : []),
      ...(description === '' ? [problem('empty-docs', text, file)] : []),
    ];
  } catch (error) {
    return [syntax(asScanError(error), file)];
  }
}

/** For the files that roux itself decodes: templates and Markdown. */
function garbledText(file: string, encoding: Encoding): Problem[] {
  const guess = encoding.startsWith('utf') ? undefined : foreignCodePage(fs.readFileSync(file));
  if (!guess) return [];
  const text = `It is saved as ${guess}, by the look of it, so its text is garbled. Save it as UTF-8.`;
  return [problem('encoding', text, file)];
}

function jsonFault(file: string): ScanError | undefined {
  let text = '';
  try {
    text = withLineFeeds(readText(file));
    JSON.parse(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof SyntaxError)) return asScanError(error);
    const offset = /at position (\d+)/.exec(error.message)?.[1];
    const place: Position = offset ? positionFinder(text)(Number(offset)) : START;
    return new ScanError('It is not valid JSON', place);
  }
}
