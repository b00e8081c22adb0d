import path from 'node:path';
import { splitStyleUrl } from '../../languages/sass/urls';
import { renamedSpecifier } from '../../languages/specifier';
import { linksIn } from '../../markdown/links';
import type { Document } from '../fix/document';
import { noFindings, type Findings } from './findings';
import type { Relocation } from './relocation';

export function findInMarkdown({ file, text }: Document, relocation: Relocation): Findings {
  const findings = noFindings();
  for (const { start, end, target } of linksIn(text)) {
    // As on GitHub, a leading slash means the package's folder.
    const slash = /^\/[^/]/.test(target) ? '/' : '';
    const url = splitStyleUrl(target.slice(slash.length));
    if (!url) continue;
    findings.handled.push([start, end]);
    const after = relocation.relativeAfter(
      slash ? relocation.folder : path.dirname(file),
      url.path,
    );
    if (after === url.path) continue;
    const renaming = { path: slash + url.path, newPath: slash + after, suffix: url.suffix };
    findings.edits.push({ start, end, text: renamedSpecifier(text.slice(start, end), renaming) });
  }
  return findings;
}
