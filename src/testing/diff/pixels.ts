// Compares screenshots exactly. The thresholds of the usual tools would pass a change of one shade.

import fs from 'node:fs';
import { PNG } from 'pngjs';
import type { Size } from '../browser/tab';

const HIGHLIGHT = [230, 0, 120, 255];
/** How much of an unchanged pixel's contrast the picture of the changes keeps. */
const FADE = 0.15;
const MARGIN = 24;

export interface Bitmap extends Size {
  /** One number for each pixel's four bytes. */
  pixels: Uint32Array;
}

export function readBitmap(file: string): Bitmap {
  const { width, height, data } = PNG.sync.read(fs.readFileSync(file), { checkCRC: false });
  return { width, height, pixels: new Uint32Array(new Uint8Array(data).buffer) };
}

export function toPng({ width, height, pixels }: Bitmap): Buffer {
  const png = { width, height, data: Buffer.from(pixels.buffer) } as PNG;
  // Trying every filter, as by default, takes five times as long.
  return PNG.sync.write(png, { filterType: 2, deflateLevel: 6, deflateStrategy: 0 });
}

/** A pixel that only the larger of the two has counts as changed. */
export function countChanged(before: Bitmap, after: Bitmap): number {
  const { width, height } = sizeOfAll([before, after]);
  let count = 0;
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) if (pixelAt(before, x, y) !== pixelAt(after, x, y)) count++;
  return count;
}

/** The changed pixels in one strong colour, over a faded copy of the rest. */
export function drawChanges(before: Bitmap, after: Bitmap): Bitmap {
  const { width, height } = sizeOfAll([before, after]);
  const [highlight] = new Uint32Array(Uint8Array.from(HIGHLIGHT).buffer);
  const pixels = new Uint32Array(width * height);
  const bytes = new Uint8Array(pixels.buffer);
  for (let y = 0, index = 0; y < height; y++) {
    for (let x = 0; x < width; x++, index++) {
      const pixel = pixelAt(after, x, y);
      const isChanged = pixel !== pixelAt(before, x, y);
      pixels[index] = isChanged ? highlight! : pixel;
      if (isChanged) continue;
      for (let at = index * 4; at < index * 4 + 3; at++)
        bytes[at] = 255 - (255 - bytes[at]!) * FADE;
    }
  }
  return { width, height, pixels };
}

/** Cuts the same empty space from the right and the bottom of each, since most components are small. */
export function cropAlike(bitmaps: readonly Bitmap[], smallest: Size): Bitmap[] {
  const used = sizeOfAll([...bitmaps.map(usedSizeOf), smallest]);
  return bitmaps.map((bitmap) => {
    const width = Math.min(bitmap.width, used.width);
    const height = Math.min(bitmap.height, used.height);
    const pixels = new Uint32Array(width * height);
    for (let y = 0; y < height; y++)
      pixels.set(bitmap.pixels.subarray(y * bitmap.width, y * bitmap.width + width), y * width);
    return { width, height, pixels };
  });
}

/** The last pixel is taken for the background. */
function usedSizeOf({ width, pixels }: Bitmap): Size {
  const background = pixels.at(-1);
  let [right, bottom] = [0, 0];
  for (let index = 0; index < pixels.length; index++) {
    if (pixels[index] === background) continue;
    right = Math.max(right, index % width);
    bottom = Math.floor(index / width);
  }
  return { width: right + 1 + MARGIN, height: bottom + 1 + MARGIN };
}

export function sizeOfAll(sizes: readonly Size[]): Size {
  const largest = (key: keyof Size): number => Math.max(...sizes.map((each) => each[key]));
  return { width: largest('width'), height: largest('height') };
}

/** Transparent outside the bitmap. A screenshot's own pixels are opaque. */
function pixelAt({ width, height, pixels }: Bitmap, x: number, y: number): number {
  return x < width && y < height ? pixels[y * width + x]! : 0;
}
