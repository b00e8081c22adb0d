import type { Encoding } from '../../fs/text';

/** Bytes that Windows-1252 lacks, that start a Shift-JIS kana, or that stand three in a row. */
const NOT_WESTERN =
  /[\x81\x8d\x8f\x90\x9d]|[\x82\x83][\x40-\xff][\x82\x83]|[\xc0-\xff]{3}|(?:[\xa1-\xff]{2}){2}/;

/** A code page that roux does not decode, if the bytes look like one. A short text may fool it. */
export function foreignCodePage(bytes: Buffer): string | undefined {
  const raw = bytes.toString('latin1');
  if (!NOT_WESTERN.test(raw)) return undefined;
  const { analyse } = require('chardet') as typeof import('chardet');
  // Markup and English around the words would outvote them.
  const words = raw.match(/(?:[\x80-\xff][\x40-\x7e]?)+/g)!.join(' ');
  const sample = Buffer.from(` ${words} `.repeat(Math.ceil(200 / words.length)), 'latin1');
  const guess = analyse(sample).find(
    ({ name }) => !/^(UTF|ASCII|ISO-8859-1$|windows-1252)/.test(name),
  );
  return guess?.name ?? 'a legacy code page';
}

/** For a message: "It is saved as …". */
export function nameOfEncoding(encoding: Encoding, bytes: Buffer): string {
  if (encoding.startsWith('utf')) return encoding.toUpperCase();
  const guess = foreignCodePage(bytes);
  if (guess) return `${guess}, by the look of it`;
  return encoding === 'mixed' ? 'UTF-8 with stray bytes of Windows-1252' : 'Windows-1252';
}
