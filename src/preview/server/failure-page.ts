import { realPath } from '../../fs/disk';
import { readSource } from '../../languages/read-source';
import { renderPage } from '../catalog/views';
import type { Project } from '../render/project';
import { type RenderError, withRelativePaths } from '../render/failure';

const LINES_AROUND = 2;
const LONGEST_LINE = 200;

export function failurePage(
  title: string,
  failure: RenderError,
  { name, folder }: Project,
  root: string,
): string {
  return renderPage(
    'failure',
    { pantryName: name, title, root, home: root },
    {
      message: withRelativePaths(failure.message, folder),
      where: failure.where(realPath(folder)),
      excerpt: excerptOf(failure),
    },
  );
}

function excerptOf({ file, place }: RenderError): object[] {
  if (!file || !place) return [];
  try {
    return readSource(file)
      .trimEnd()
      .split(/\r\n?|\n/)
      .map((text, index) => ({
        number: index + 1,
        text: text.slice(0, LONGEST_LINE),
        isFaulty: index + 1 === place.line,
      }))
      .filter(({ number }) => Math.abs(number - place.line) <= LINES_AROUND);
  } catch {
    // That the file cannot be read is what the page says already.
    return [];
  }
}
