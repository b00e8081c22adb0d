import path from 'node:path';
import { splitStyleUrl } from '../../assets/style-urls';
import { linksIn } from '../../markdown/links';
import type { Document } from '../fix/document';
import { respell } from '../fix/rewrite-specifier';
import { noFindings, type Findings } from './findings';
import type { Relocation } from './relocation';

export function findInMarkdown({ file, text }: Document, relocation: Relocation): Findings {
  const findings = noFindings();
  for (const { start, end, target } of linksIn(text)) {
    // As on GitHub, a first slash stands for the package's folder.
    const slash = /^\/[^/]/.test(target) ? '/' : '';
    const url = splitStyleUrl(target.slice(slash.length));
    if (!url) continue;
    findings.settled.push([start, end]);
    const way = relocation.wayAfter(slash ? relocation.folder : path.dirname(file), url.way);
    if (way === url.way) continue;
    const renaming = { name: slash + url.way, newName: slash + way, suffix: url.suffix };
    findings.edits.push({ start, end, text: respell(text.slice(start, end), renaming) });
  }
  return findings;
}
