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
  const options = { checkCRC: false, skipRescale: true };
  const { width, height, data } = PNG.sync.read(fs.readFileSync(file), options);
  return { width, height, pixels: new Uint32Array(new Uint8Array(data).buffer) };
}

export function toPng({ width, height, pixels }: Bitmap): Buffer {
  const png = { width, height, data: Buffer.from(pixels.buffer) } as PNG;
  // Trying every filter, as by default, takes three times as long.
  return PNG.sync.write(png, { filterType: 2, deflateLevel: 6, deflateStrategy: 0 });
}

/** A pixel that only the larger of the two has counts as changed. */
export function countChanged(before: Bitmap, after: Bitmap): number {
  const [old, current] = onSameCanvas(before, after);
  let count = 0;
  for (let index = 0; index < old.length; index++) if (old[index] !== current[index]) count++;
  return count;
}

/** The changed pixels in one strong colour, over a faded copy of the rest. */
export function drawChanges(before: Bitmap, after: Bitmap): Bitmap {
  const [old, current] = onSameCanvas(before, after);
  const [highlight] = new Uint32Array(Uint8Array.from(HIGHLIGHT).buffer);
  const pixels = current.slice();
  const bytes = new Uint8Array(pixels.buffer);
  for (let index = 0; index < pixels.length; index++) {
    if (old[index] !== current[index]) pixels[index] = highlight!;
    else
      for (let at = index * 4; at < index * 4 + 3; at++)
        bytes[at] = 255 - (255 - bytes[at]!) * FADE;
  }
  return { ...sizeOfAll([before, after]), pixels };
}

/** Cuts the same empty space from the right and the bottom of each, since most components are small. */
export function cropAlike(bitmaps: readonly Bitmap[], smallest: Size): Bitmap[] {
  const used = sizeOfAll([...bitmaps.map(usedSizeOf), smallest]);
  return bitmaps.map((bitmap) =>
    resized(bitmap, {
      width: Math.min(bitmap.width, used.width),
      height: Math.min(bitmap.height, used.height),
    }),
  );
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

function onSameCanvas(before: Bitmap, after: Bitmap): [Uint32Array, Uint32Array] {
  const size = sizeOfAll([before, after]);
  return [resized(before, size).pixels, resized(after, size).pixels];
}

/** Crops, or pads with transparent pixels. A screenshot's own are opaque. */
function resized(bitmap: Bitmap, { width, height }: Size): Bitmap {
  if (bitmap.width === width && bitmap.height === height) return bitmap;
  const pixels = new Uint32Array(width * height);
  const rowLength = Math.min(bitmap.width, width);
  for (let y = 0; y < Math.min(bitmap.height, height); y++)
    pixels.set(bitmap.pixels.subarray(y * bitmap.width, y * bitmap.width + rowLength), y * width);
  return { width, height, pixels };
}
