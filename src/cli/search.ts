import type { Command } from 'commander';
import { excerptOf, piecesOf, type Piece } from '../search/highlights';
import { examples, wholeNumber } from './arguments';
import { currentPantry } from './current-pantry';
import { withProgress } from './progress';
import { printNote, printResult, styled, table, type Span } from './terminal';

export function addSearch(program: Command): void {
  program
    .command('search')
    .description('search the names and docs; prefixes and typos will do')
    .argument('<query...>', 'the words to look for')
    .option('--limit <n>', 'the most hits to print', wholeNumber())
    .addHelpText('after', examples('search date picker', 'search acordion --limit 1 --json'))
    .action(async (words: string[], { limit }: { limit?: number }, command: Command) => {
      const { createSearch } = require('../search') as typeof import('../search');
      const { documentOf } = require('../search/document') as typeof import('../search/document');
      const { proseIn } =
        require('../markdown/plain-text') as typeof import('../markdown/plain-text');
      const { expectShortQuery } =
        require('../search/search-index') as typeof import('../search/search-index');
      const query = words.join(' ');
      expectShortQuery(query);
      const pantry = await withProgress('Finding ingredients', () => currentPantry(command));
      const { search } = await withProgress('Indexing', async () => createSearch(pantry));
      const hits = search(query, { limit });

      printResult(command, hits, () =>
        table(
          hits.map((hit) => {
            const document = documentOf(
              pantry.ingredients[hit.ingredientPath.slice(pantry.name.length + 1)]!,
            );
            return [
              [`${pantry.name}/`, ...piecesOf(document, hit, 'name').map(toSpan)],
              excerptOf(document, hit, () => proseIn(document.markdown)).map(toSpan),
            ];
          }),
        ),
      );
      if (hits.length === 0) printNote(`Nothing matches "${query}".`);
    });
}

function toSpan({ text, isMatch }: Piece): Span {
  return isMatch ? styled('marked', text) : text;
}
