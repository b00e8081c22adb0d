// The static report of `roux diff`. Its template is ../../preview/views/report.hbs.

import path from 'node:path';
import { onExit } from 'signal-exit';
import { nextTurn } from '../../async/timers';
import { groupIntoMap } from '../../core/model/collections';
import type { Pantry } from '../../core/model/pantry';
import { contains, pathIn, realPath, segmentsBetween } from '../../fs/disk';
import { browserFile, renderView } from '../../preview/catalog/views';
import { digest, INTERNAL_FOLDER } from '../../preview/render/urls';
import type { OutputFolder } from '../../preview/static/output-folder';
import type { Size } from '../browser/tab';
import type { Revision } from '../git/revision';
import { counter, type RunOptions } from '../run';
import type { Difference } from './compare';
import { withoutFolderDigests } from './fingerprint';
import { diffMarkup } from './html-diff';
import { cropAlike, drawChanges, readBitmap, sizeOfAll, toPng, type Bitmap } from './pixels';

const SMALLEST_PICTURE = { width: 320, height: 72 };
/** A longer list of files or warnings starts closed. */
const MAX_OPEN_LIST = 5;
const STATUSES = ['changed', 'added', 'removed', 'unstable'];

export interface Findings {
  differences: readonly Difference[];
  total: number;
  revision: Revision;
  changedFiles: readonly string[];
  affectedBy: (file: string) => string[];
  /** What the comparison could not see. */
  warnings: readonly string[];
}

interface Picture extends Size {
  url: string;
  /** Its share of the widest in its row, in percent, so that all have the same scale. */
  share: number;
}

type Pictures = Partial<Record<'before' | 'after' | 'changes', Picture>>;

/** On failure, `out` is unchanged. */
export async function writeReport(
  out: OutputFolder,
  findings: Findings,
  run: RunOptions,
): Promise<void> {
  const stopListening = onExit(() => out.cleanUp());
  try {
    out.open();
    for (const name of ['report.css', 'report.js'])
      out.add(`${INTERNAL_FOLDER}/${name}`, { file: browserFile(name) });
    out.add('index.html', { text: renderView('report', await viewOf(findings, out, run)) });
    out.commit();
  } finally {
    out.cleanUp();
    stopListening();
  }
}

async function viewOf(findings: Findings, out: OutputFolder, run: RunOptions): Promise<object> {
  const { differences, total, revision, warnings } = findings;
  const causesOf = causeFinder(findings, run.pantry);
  const onWritten = counter(run, 'Writing the report', differences.length);
  const groups: object[] = [];
  for (const [ingredientPath, own] of groupIntoMap(differences, (each) => each.ingredientPath)) {
    const { name } = own[0]!;
    const variants = [];
    // The default is often the same as a named variant, so those that are alike share a card.
    for (const alike of groupIntoMap(own, cardKeyOf).values()) {
      variants.push(variantViewOf(alike, addPictures(alike[0]!, out)));
      alike.forEach(onWritten);
      // Drawing is synchronous, and would hold up the progress line and Ctrl+C.
      await nextTurn();
    }
    const files = causesOf(ingredientPath, name);
    groups.push({
      id: `ingredient-${digest(ingredientPath)}`,
      name: name || ingredientPath,
      status: STATUSES.find((status) => own.some((each) => each.status === status)),
      count: own.length,
      files,
      hasManyFiles: files.length > MAX_OPEN_LIST,
      variants,
    });
  }
  return {
    pantryName: run.pantry.name,
    ref: revision.ref,
    commit: revision.commit.slice(0, 7),
    total,
    differing: differences.length,
    counts: STATUSES.map((status) => ({
      status,
      count: differences.filter((each) => each.status === status).length,
    })),
    warnings,
    hasManyWarnings: warnings.length > MAX_OPEN_LIST,
    groups,
  };
}

function cardKeyOf({ status, before, after }: Difference): string {
  const sides = [before, after].map((it) => [it?.page?.markup, it?.screenshot, it?.error]);
  return JSON.stringify([status, sides]);
}

function variantViewOf(alike: readonly Difference[], pictures: Pictures): object {
  const { status, html, pixels, before, after } = alike[0]!;
  const [old, current] = [before, after].map((it) => withoutFolderDigests(it?.page?.markup ?? ''));
  const hasBoth = before?.page && after?.page;
  const panels = [
    before && { label: 'Before', picture: pictures.before, error: before.error },
    after && { label: 'After', picture: pictures.after, error: after.error },
    pictures.changes && { label: 'Changed pixels', picture: pictures.changes },
  ];
  return {
    label: alike.map(({ variant }) => variant ?? 'Default').join(' · '),
    status,
    isUnstable: status === 'unstable',
    pixels: pixels > 0 && `${pixels.toLocaleString('en')} pixel${pixels === 1 ? '' : 's'}`,
    looksTheSame: !!before?.screenshot && before.screenshot === after?.screenshot,
    isWide: Object.values(pictures).some(isWide),
    panels: panels.filter(Boolean),
    lines: html && (hasBoth || !before || !after) ? diffMarkup(old!, current!) : [],
    showsLines: hasBoth,
  };
}

/** Whether it is better stacked with the others than beside them. */
function isWide({ width, height }: Size): boolean {
  return width > 700 && height < 300;
}

function addPictures({ before, after }: Difference, out: OutputFolder): Pictures {
  const [beforeFile, afterFile] = [before?.screenshot, after?.screenshot];
  const files = Object.entries({ before: beforeFile, after: afterFile }).filter(([, file]) => file);
  const cropped = cropAlike(
    files.map(([, file]) => readBitmap(file!)),
    SMALLEST_PICTURE,
  );
  const bitmaps = files.map(([key], index): [string, Bitmap] => [key, cropped[index]!]);
  if (cropped.length === 2 && beforeFile !== afterFile)
    bitmaps.push(['changes', drawChanges(cropped[0]!, cropped[1]!)]);
  const widest = sizeOfAll(cropped).width;
  return Object.fromEntries(
    bitmaps.map(([key, bitmap]) => {
      const { width, height } = bitmap;
      const png = toPng(bitmap);
      const url = `pictures/${digest(png)}.png`;
      out.add(url, { bytes: png });
      return [key, { url, width, height, share: Math.round((width / widest) * 1000) / 10 }];
    }),
  );
}

/** Finds the changed files that explain an ingredient's differences, as paths in the repository. */
function causeFinder(
  { revision, changedFiles, affectedBy }: Findings,
  pantry: Pantry,
): (ingredientPath: string, name: string) => string[] {
  const links = changedFiles.flatMap((file) => affectedBy(file).map((id) => ({ id, file })));
  const byIngredient = groupIntoMap(links, ({ id }) => id);
  return (ingredientPath, name) => {
    const folder = realPath(pathIn(pantry.path, name));
    // The working tree's graph does not have an ingredient that has been removed.
    const files =
      byIngredient.get(ingredientPath)?.map(({ file }) => file) ??
      changedFiles.filter((file) => contains(folder, file));
    // Docs change no preview, unless they add or remove the ingredient.
    const code = files.filter((file) => path.extname(file) !== '.md');
    return (code.length > 0 ? code : files).map((file) =>
      segmentsBetween(revision.root, file).join('/'),
    );
  };
}
