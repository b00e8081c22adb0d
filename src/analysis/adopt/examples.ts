// Finds the example data of a library's components.

import path from 'node:path';
import isEmpty from 'lodash/isEmpty';
import once from 'lodash/once';
import { isRecord } from '../../core/model/arguments';
import { DEFAULT_ENTRY_POINTS } from '../../core/model/entry-points';
import { isPlain, type Plain } from '../../examples/merge';
import { pathIn } from '../../fs/disk';
import { isDataFile, readData } from '../../languages/data';
import { knownPartOf, UNKNOWN } from '../../languages/javascript/evaluate';
import { ScanError } from '../../languages/reference';
import { withFallback } from '../../languages/source-error';
import type { ComponentFolder, Library } from './library';
import { isMainFile, oneOrList, patternOf } from './names';

const WORD = '(?:examples?|demos?|samples?|mocks?|fixtures?|data|stories|variants)';
/** In a folder such as `demo/`, or named like `example-large.njk`. The match is what they all share. */
const BY_PREFIX = new RegExp(`^_*${WORD}_*(/(?=[^/]+$)|[-.](?=[^/]+\\.[^/]+$))`, 'i');
/** Named like `data.json` or `button.example.njk`. */
const BY_SUFFIX = new RegExp(`^([^/]*[.-])?(${WORD}|context|model)\\.\\w+$`, 'i');

/** A script is taken for data only by a name that leaves no doubt. */
const DATA_MODULE = /^([\w-]+\.)?(data|context|mock)\.[cm]?js$/;

const STORIES_FOLDER = 'stories';

export function isExampleName(file: string): boolean {
  return BY_PREFIX.test(file) || BY_SUFFIX.test(file);
}

export function isExampleFolder(name: string): boolean {
  // It is one if a file with any name would be an example in it.
  return isExampleName(`${name}/any.json`);
}

/** Declares the globs of each format, and returns the example templates. */
export function declareExamples(
  library: Library,
  components: readonly ComponentFolder[],
  templateExtensions: readonly string[],
): string[] {
  const globs = {
    fixtures: new Set<string>(),
    data: new Set<string>(),
    templates: new Set<string>(),
  };
  const templates: string[] = [];
  const fixtures: unknown[] = [];
  for (const component of components) {
    const { folder, files } = component;
    let hasData = false;
    for (const file of files) {
      const isTemplate = templateExtensions.some((each) => file.endsWith(each));
      const glob =
        (isTemplate || isDataFile(file) || DATA_MODULE.test(file)) &&
        globOf(file, folder, isTemplate);
      if (!glob) continue;
      const parsed = /fixtures\.json$/.test(file) ? fixturesIn(pathIn(folder, file)) : undefined;
      fixtures.push(...(parsed ?? []));
      globs[parsed ? 'fixtures' : isTemplate ? 'templates' : 'data'].add(glob);
      if (isTemplate) templates.push(pathIn(folder, file));
      hasData = true;
    }
    if (hasData || files.includes(DEFAULT_ENTRY_POINTS.model)) continue;
    if (copyStories(library, component)) globs.data.add(`${STORIES_FOLDER}/*.json`);
    else
      library.note('No example data was found, so this renders with none. Give it a model.js.', {
        file: folder,
      });
  }
  for (const [format, found] of Object.entries(globs)) {
    // `button.json` comes before `button~large.json`, since the first example is the default.
    const sorted = [...found].sort((a, b) => Number(a.includes('*')) - Number(b.includes('*')));
    if (found.size > 0) library.declare(['examples', format], oneOrList(sorted));
  }
  if (hasTrimmedHtml(fixtures))
    library.declare(['templates', 'nunjucks', 'options'], { trimBlocks: true, lstripBlocks: true });
  return templates;
}

function globOf(file: string, folder: string, isTemplate: boolean): string | undefined {
  const extension = path.extname(file);
  const pattern = patternOf(file, folder);
  // A component that is called `data-table` has no example in `data-table.njk`.
  if (isMainFile(file, folder) && !BY_PREFIX.exec(file)?.[0].endsWith('/'))
    return isTemplate || !pattern.startsWith('{name}.') || file.includes('.component.')
      ? undefined
      : pattern;
  const prefix = pattern === file || file.includes('/') ? BY_PREFIX.exec(file)?.[0] : undefined;
  // Templates that are named like `button.stories.twig` wrap a story, and need its arguments.
  if (isTemplate && /stories|data/.test(prefix ?? BY_SUFFIX.exec(file)?.[2] ?? ''))
    return undefined;
  if (prefix) return `${prefix}*${extension}`;
  const variant = !isTemplate && /^\{name\}(~|--)/.exec(pattern)?.[0];
  if (variant) return `${variant}*${extension}`;
  return BY_SUFFIX.test(file) ? pattern : undefined;
}

/** `undefined` if the file has other data. One that cannot be parsed is left for `check` to report. */
function fixturesIn(file: string): unknown[] | undefined {
  try {
    const content = readData(file);
    return isRecord(content) && Array.isArray(content.fixtures) ? content.fixtures : undefined;
  } catch (error) {
    if (error instanceof ScanError) return [];
    throw error;
  }
}

/** Without `trimBlocks`, Nunjucks leaves an empty line for every tag that is on a line of its own. */
function hasTrimmedHtml(fixtures: readonly unknown[]): boolean {
  const lines = fixtures.flatMap((each) =>
    isRecord(each) && typeof each.html === 'string' ? each.html.trim().split('\n') : [],
  );
  return (
    lines.length > fixtures.length &&
    lines.filter((it) => /^\s+$/.test(it)).length * 50 < lines.length
  );
}

/** Writes the arguments of each Storybook story as JSON, since a story needs a bundler to run. */
function copyStories(library: Library, { folder, files }: ComponentFolder): boolean {
  const written = new Set<string>();
  const names = files.filter((each) => /^[^/]+\.stories\.[cm]?[jt]s$/.test(each));
  // `chip.stories.js` comes before `chip.event.stories.js`.
  for (const name of names.sort((a, b) => a.length - b.length)) {
    const file = pathIn(folder, name);
    const onUnknown = once(() =>
      library.note(
        `Code computes some arguments of these stories, so ${STORIES_FOLDER}/*.json lacks them.`,
        { file },
      ),
    );
    const { default: meta, ...stories } = exportsOf(library, file);
    const shared = isPlain(meta) && isPlain(meta.args) ? meta.args : {};
    for (const [key, story] of Object.entries(stories)) {
      const own = isPlain(story) ? (story.args ?? {}) : UNKNOWN;
      const args = knownPartOf(isPlain(own) ? { ...shared, ...own } : UNKNOWN, onUnknown);
      if (isEmpty(args) || written.has(key.toLowerCase())) continue;
      library.create(
        pathIn(folder, `${STORIES_FOLDER}/${key}.json`),
        `${JSON.stringify(args, null, 2)}\n`,
      );
      written.add(key.toLowerCase());
    }
  }
  return written.size > 0;
}

function exportsOf(library: Library, file: string): Plain {
  const exports = withFallback({}, () => library.modules.open(file).exports());
  return isPlain(exports) ? exports : {};
}
