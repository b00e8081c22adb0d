import { formatPatch, structuredPatch } from 'diff';
import { segmentsBetween } from '../../fs/disk';
import { decodeText, encodingOf } from '../../fs/text';
import { filesOf, pathMapperOf, type Change } from '../../fs/transaction/change';

/** A unified diff in Git's format, which can show a rename. Paths are relative to the package's folder. */
export function diffOf(change: Change, folder: string): string {
  const { rewrites, move } = change;
  const relative = (file: string): string => segmentsBetween(folder, file).join('/');
  const texts = new Map<string, [before: string, after: string]>();
  for (const { file, before, after } of rewrites)
    texts.set(file, [before ? textOf(before) : '', textOf(after)]);
  for (const { file, before, after } of move?.relinks ?? []) texts.set(file, [before, after]);

  const newPathOf = pathMapperOf(change);
  const created = new Set(rewrites.filter(({ before }) => !before).map(({ file }) => file));
  return filesOf(change)
    .map((file) => {
      const [from, to] = [relative(file), relative(newPathOf(file))];
      const [before, after] = texts.get(file) ?? ['', ''];
      const isCreate = created.has(file);
      const patch = structuredPatch(
        isCreate ? '/dev/null' : `a/${from}`,
        `b/${to}`,
        before,
        after,
        undefined,
        undefined,
        {
          context: 3,
        },
      );
      return formatPatch({ ...patch, isGit: true, isCreate, isRename: from !== to });
    })
    .join('');
}

/** UTF-8 keeps its byte-order mark, so that the diff applies. */
function textOf(bytes: Buffer): string {
  return encodingOf(bytes) === 'utf-8' ? bytes.toString() : decodeText(bytes);
}
