import { templateResolver } from '../template-resolver';

export const partialResolver = templateResolver('handlebars', () => [
  'there is no such partial',
  'Name an ingredient of an installed pantry, or give the partial a fallback block.',
]);
