import { decodeText, encodingOf, type Encoding } from '../fs/text';
import { languageOfFile, type Language } from '../core/model/languages';
import { scanHandlebars } from './handlebars/scan';
import { scanJavaScript } from './javascript/scan';
import { asScanError, borrowBytes } from './read-source';
import { withLineFeeds, type Scan, type ScanError } from './reference';
import { scanSass } from './sass/scan';
import { expectWellFormed } from './sass/scan';

export interface FileScan extends Scan {
  /** None, if the file could not be read. */
  encoding?: Encoding;
  /** Why it could not be read or parsed. */
  error?: ScanError;
}

/** Reads and scans any file. One in none of the three languages is not read, and names nothing. */
export function scanFile(file: string, language = languageOfFile(file)): FileScan {
  const scan: FileScan = { references: [], computed: [] };
  if (!language) return scan;
  try {
    const bytes = borrowBytes(file);
    scan.encoding = encodingOf(bytes);
    const text = withLineFeeds(decodeText(bytes, scan.encoding));
    Object.assign(scan, scanText(text, file, language));
    // Bundlers take malformed CSS, so what it names counts all the same.
    if (file.endsWith('.css')) expectWellFormed(text, 'css');
  } catch (error) {
    scan.error = asScanError(error);
  }
  return scan;
}

export function scanText(text: string, file: string, language: Language): Scan {
  if (language === 'handlebars') return scanHandlebars(text);
  if (language === 'javaScript') return scanJavaScript(text, file);
  if (file.endsWith('.css')) return scanSass(text, 'css');
  if (file.endsWith('.sass')) return scanSass(text, 'indented');
  expectWellFormed(text, 'scss');
  return scanSass(text, 'scss');
}
