import type { Command } from 'commander';
import type { Pantry } from '../core/model/pantry';
import type { Hit } from '../search';
import { excerptOf, highlightField, type TextRun } from '../search/highlights';
import { examples, wholeNumber } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { printNote, printResult, styled, table, type Row, type Span } from './terminal';

export function addSearch(program: Command): void {
  program
    .command('search')
    .description('search the names and docs, allowing for prefixes and typos')
    .argument('<query...>', 'the words to look for')
    .option('--limit <n>', 'the maximum number of results', wholeNumber())
    .addHelpText('after', examples('search date picker', 'search acordion --limit 1 --json'))
    .action(async (words: string[], { limit }: { limit?: number }, command: Command) => {
      const { createSearch } = require('../search') as typeof import('../search');
      const { expectShortQuery } =
        require('../search/search-index') as typeof import('../search/search-index');
      const query = words.join(' ');
      expectShortQuery(query);
      const pantry = await withProgress('Finding ingredients', () => currentPantry(command));
      const { search } = await withProgress('Indexing', async () => createSearch(pantry));
      const hits = search(query, { limit });

      printResult(command, hits, () => table(hits.map((hit) => toRow(hit, pantry))));
      if (hits.length === 0) printNote(`Nothing matches "${query}".`);
    });
}

function toRow(hit: Hit, pantry: Pantry): Row {
  const { documentOf } = require('../search/document') as typeof import('../search/document');
  const { proseIn } = require('../markdown/summary') as typeof import('../markdown/summary');
  const prefix = `${pantry.name}/`;
  const document = documentOf(pantry.ingredients[hit.ingredientPath.slice(prefix.length)]!);
  return [
    [prefix, ...highlightField(document, hit, 'name').map(toSpan)],
    excerptOf(document, hit, () => proseIn(document.markdown)).map(toSpan),
  ];
}

function toSpan({ text, isMatch }: TextRun): Span {
  return isMatch ? styled(['bold', 'cyan'], text) : text;
}
