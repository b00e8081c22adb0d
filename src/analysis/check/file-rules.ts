// The rules for whether a file can be read, by roux and by the tools that load it.

import fs from 'node:fs';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { childPath } from '../../fs/disk';
import { decodeText, encodingOf, readText, type Encoding } from '../../fs/text';
import { isTemplateLanguage, isUnsupportedSource, UNSUPPORTED_SOURCE } from '../../languages';
import { asScanError, borrowBytes } from '../../languages/read-source';
import { positionFinder, ScanError, START, withLineFeeds } from '../../languages/reference';
import { summarize } from '../../markdown/summary';
import type { SourceFile } from '../graph/link';
import { asGiven, type IngredientNode } from '../graph/nodes';
import type { CheckContext } from './context';
import { problem, type Problem } from './rules';

export function fileProblems(source: SourceFile, context: CheckContext): Problem[] {
  const file = asGiven(source.file, source.owner);
  try {
    return [...misencoded(source, file, context), ...unparsed(source, file, context)];
  } catch (error) {
    return [syntax(asScanError(error), file)];
  }
}

function misencoded(source: SourceFile, file: string, context: CheckContext): Problem[] {
  const { encoding = 'utf-8', language } = source;
  if (encoding === 'utf-8') return [];
  if (isTemplateLanguage(language)) return garbledText(file, encoding);
  // Where the compiler refuses the file, this is the error `syntax`, and not a warning.
  const breaksBuild =
    language?.id === 'sass'
      ? !isLenientCss(source, context)
      : encoding.startsWith('utf') && !context.graph.outsideBuild.has(source.file);
  const tool = language?.id === 'sass' && breaksBuild ? 'Sass' : 'a bundler';
  const text = `It is saved as ${nameOfEncoding(file, encoding)}, but ${tool} reads only UTF-8. Save it as UTF-8.`;
  return [problem(breaksBuild ? 'syntax' : 'encoding', text, file)];
}

function unparsed(source: SourceFile, file: string, context: CheckContext): Problem[] {
  const isJson = file.endsWith('.json') && !source.language;
  const error = isJson
    ? context.graph.cachedRead('json', file, () => jsonError(file))
    : source.error;
  if (error && isLenientCss(source, context)) {
    const text = `${error.message}. A bundler may accept it, but what it uses may go unchecked.`;
    return [problem('unread-file', text, file, error.position)];
  }
  if (error) return [syntax(error, file)];
  if (!isUnsupportedSource(source.file, source.language)) return [];
  const text = `${UNSUPPORTED_SOURCE}, so what it uses is neither checked nor in the graph.`;
  return [problem('unread-file', text, file)];
}

/** Bundlers and browsers accept CSS that Sass rejects. */
function isLenientCss(source: SourceFile, context: CheckContext): boolean {
  return source.file.endsWith('.css') && !context.isLoadedBySass(source);
}

function syntax({ message, position }: ScanError, file: string): Problem {
  const text = `${message.replace(/\.$/, '')}. Fix the file; until then, what it uses is not checked.`;
  return problem('syntax', text, file, position);
}

export function docsProblems({ ingredient }: IngredientNode, { graph }: CheckContext): Problem[] {
  const file = childPath(ingredient.path, INGREDIENT_FILE);
  return graph.cachedRead('docs', file, () => {
    try {
      const bytes = borrowBytes(file);
      const encoding = encodingOf(bytes);
      const { description, error } = summarize(decodeText(bytes, encoding));
      const text =
        'There is no description. Start with a paragraph that says what the ingredient is for.';
      return [
        ...garbledText(file, encoding),
        ...(error ? [problem('front-matter', error.message, file, error)] : []),
        ...(description === '' ? [problem('empty-docs', text, file)] : []),
      ];
    } catch (error) {
      return [syntax(asScanError(error), file)];
    }
  });
}

/** For the files that roux itself decodes: templates and Markdown. */
function garbledText(file: string, encoding: Encoding): Problem[] {
  const guess = encoding.startsWith('utf') ? undefined : guessCodePage(file);
  if (!guess) return [];
  const text = `It is saved as ${guess} or similar, so its text is garbled. Save it as UTF-8.`;
  return [problem('encoding', text, file)];
}

function jsonError(file: string): ScanError | undefined {
  let text = '';
  try {
    text = withLineFeeds(readText(file));
    JSON.parse(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof SyntaxError)) return asScanError(error);
    const offset = /at position (\d+)/.exec(error.message)?.[1];
    const position = offset ? positionFinder(text)(Number(offset)) : START;
    return new ScanError('It is not valid JSON', position);
  }
}

/** Bytes that Windows-1252 does not use, the start of a Shift-JIS kana, or a run of non-ASCII bytes. */
const NOT_WESTERN =
  /[\x81\x8d\x8f\x90\x9d]|[\x82\x83][\x40-\xff][\x82\x83]|[\xc0-\xff]{3}|(?:[\xa1-\xff]{2}){2}/;

/** Names a code page that roux does not decode, if the file looks like one. It is unreliable on short text. */
function guessCodePage(file: string): string | undefined {
  const raw = fs.readFileSync(file, 'latin1');
  if (!NOT_WESTERN.test(raw)) return undefined;
  const { analyse } = require('chardet') as typeof import('chardet');
  // Only the non-ASCII words are sampled, since markup and English would dominate the statistics.
  const words = raw.match(/(?:[\x80-\xff][\x40-\x7e]?)+/g)!.join(' ');
  const sample = Buffer.from(` ${words} `.repeat(Math.ceil(200 / words.length)), 'latin1');
  const guess = analyse(sample).find(
    ({ name }) => !/^(UTF|ASCII|ISO-8859-1$|windows-1252)/.test(name),
  );
  return guess?.name ?? 'a legacy code page';
}

/** For a message: "It is saved as …". */
function nameOfEncoding(file: string, encoding: Encoding): string {
  if (encoding.startsWith('utf')) return encoding.toUpperCase();
  const guess = guessCodePage(file);
  if (guess) return `${guess} or similar`;
  return encoding === 'mixed' ? 'UTF-8 with stray bytes of Windows-1252' : 'Windows-1252';
}
