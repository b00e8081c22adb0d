import { readSource } from '../../languages/read-source';
import { renderInLayout } from '../catalog/views';
import type { ResolvedOptions } from '../render/options';
import type { RenderError } from '../render/errors';

const LINES_AROUND = 2;
const MAX_LINE_LENGTH = 200;

export function renderErrorPage(
  title: string,
  error: RenderError,
  { name, folder }: ResolvedOptions,
  root: string,
): string {
  return renderInLayout(
    'error',
    { pantryName: name, title, root, homeUrl: root },
    { ...error.forPage(folder), excerpt: excerptOf(error) },
  );
}

/** The lines of source around the error. */
function excerptOf({ file, position }: RenderError): object[] {
  if (!file || !position) return [];
  try {
    return readSource(file)
      .trimEnd()
      .split(/\r\n?|\n/)
      .map((text, index) => ({
        number: index + 1,
        text: text.slice(0, MAX_LINE_LENGTH),
        isErrorLine: index + 1 === position.line,
      }))
      .filter(({ number }) => Math.abs(number - position.line) <= LINES_AROUND);
  } catch {
    // The page's message already says that the file cannot be read.
    return [];
  }
}
