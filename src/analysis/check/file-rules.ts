// The rules for whether a file can be read, by roux and by the tools that load it.

import fs from 'node:fs';
import { INGREDIENT_FILE } from '../../core/model/entry-points';
import { usesFractal } from '../../examples';
import { parseFixtures } from '../../examples/fixtures';
import { isConfigName, readConfigData } from '../../examples/fractal/files';
import { childPath } from '../../fs/disk';
import { decodeText, encodingOf, type Encoding } from '../../fs/text';
import { isTemplateLanguage, whyUnread } from '../../languages';
import { isDataFile, readData } from '../../languages/data';
import { asScanError, borrowBytes } from '../../languages/read-source';
import type { ScanError } from '../../languages/reference';
import { linkedDocsOf } from '../../markdown/linked-docs';
import { summarize, type Summary } from '../../markdown/summary';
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
  const { language } = source;
  const unread = whyUnread(source.file, language);
  const readAsData = dataReaderOf(source, context);
  const error = readAsData
    ? context.graph.cachedRead(`data by ${readAsData.name}`, file, () =>
        dataError(file, readAsData),
      )
    : source.error;
  if (error && isLenientCss(source, context)) {
    const text = `${error.message}. A bundler may accept it, but what it uses may go unchecked.`;
    return [problem('unread-file', text, file, error.position)];
  }
  // A file in a language that roux does not read gets the warning, even if it failed to parse.
  if (error && !unread) return [syntax(error, file)];
  const text = `${unread}, so what it uses is neither checked nor in the graph.`;
  return unread ? [problem('unread-file', text, file)] : [];
}

function dataReaderOf(
  { file, language, owner }: SourceFile,
  { graph }: CheckContext,
): ((file: string) => unknown) | undefined {
  if (language || !isDataFile(file)) return undefined;
  const example = owner && graph.startingPoints.examplesOf(owner).find((it) => it.file === file);
  if (example?.format === 'fixtures') return parseFixtures;
  if (usesFractal(graph.packageRoot) && graph.roots.has(file) && isConfigName(file))
    return readConfigData;
  // YAML that a script imports is read by the application's loader, which may know more tags.
  return file.endsWith('.json') || graph.roots.has(file) ? readData : undefined;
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
  const summaryIn = (file: string): MarkdownFile =>
    graph.cachedRead('docs', file, () => readSummary(file));
  const file = childPath(ingredient.path, INGREDIENT_FILE);
  const own = summaryIn(file);
  const linked = linkedDocsOf(ingredient.path, own.summary ?? {});
  const more = linked.file === undefined ? undefined : summaryIn(linked.file);
  const error = own.summary?.error ?? linked.error;
  const isEmpty = own.summary?.description === '' && !more?.summary?.description && !linked.error;
  const text =
    'There is no description. Start with a paragraph that says what the ingredient is for.';
  return [
    ...own.problems,
    ...(more?.problems ?? []),
    ...(error ? [problem('front-matter', error.message, file, error)] : []),
    ...(isEmpty && !own.summary?.hidden ? [problem('empty-docs', text, file)] : []),
  ];
}

interface MarkdownFile {
  /** Missing if the file cannot be read. */
  summary?: Summary;
  problems: Problem[];
}

function readSummary(file: string): MarkdownFile {
  try {
    const bytes = borrowBytes(file);
    const encoding = encodingOf(bytes);
    const summary = summarize(decodeText(bytes, encoding));
    return { summary, problems: garbledText(file, encoding) };
  } catch (error) {
    return { problems: [syntax(asScanError(error), file)] };
  }
}

/** For the files that roux itself decodes: templates and Markdown. */
function garbledText(file: string, encoding: Encoding): Problem[] {
  const guess = encoding.startsWith('utf') ? undefined : guessCodePage(file);
  if (!guess) return [];
  const text = `It is saved as ${guess} or similar, so its text is garbled. Save it as UTF-8.`;
  return [problem('encoding', text, file)];
}

function dataError(file: string, read: (file: string) => unknown): ScanError | undefined {
  try {
    return void read(file);
  } catch (error) {
    return asScanError(error);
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
