import { START, type Position } from '../../languages/reference';

export type Severity = 'error' | 'warning';

/** Each rule's severity, and its anchor in `spec.md`. */
const RULES = {
  'empty-pantry': ['error', 'pantry'],
  'invalid-name': ['error', 'ingredient-path'],
  syntax: ['error', 'entry-points'],
  unresolved: ['error', 'references'],
  'missing-entry-point': ['error', 'entry-points'],
  'private-path': ['error', 'privacy'],
  'relative-ingredient': ['error', 'references'],
  'relative-partial': ['error', 'handlebars'],
  'unnormalized-path': ['error', 'normalized-path'],
  'ambiguous-import': ['error', 'references'],
  cycle: ['warning', 'cycles'],
  'nested-ingredient': ['warning', 'nesting'],
  'missing-ingredient-file': ['warning', 'ingredient'],
  'misnamed-entry-point': ['warning', 'entry-points'],
  'missing-style': ['warning', 'styles'],
  'undeclared-pantry': ['warning', 'dependencies'],
  'empty-docs': ['warning', 'description'],
  'front-matter': ['warning', 'description'],
  'dead-url': ['warning', 'references'],
  'unresolved-type': ['warning', 'references'],
  'misspelt-partial': ['warning', 'references'],
  'unknown-parameter': ['warning', 'parameters'],
  'unread-file': ['warning', 'entry-points'],
  encoding: ['warning', 'encoding'],
  'undeclared-entry-point': ['warning', 'declarations'],
  'unknown-declaration': ['warning', 'declarations'],
  'stale-exports': ['warning', 'exports'],
  'unpublished-file': ['warning', 'published-files'],
  'case-collision': ['warning', 'letter-case'],
} as const satisfies Record<string, [Severity, string]>;

export type Rule = keyof typeof RULES;

export const RULE_NAMES = Object.keys(RULES) as Rule[];

export interface Problem {
  rule: Rule;
  severity: Severity;
  /** What is wrong, how to fix it, and where `spec.md` states the rule. */
  message: string;
  file: string;
  line: number;
  column: number;
}

export function problem(
  rule: Rule,
  text: string,
  file: string,
  { line, column }: Position = START,
): Problem {
  const [severity, anchor] = RULES[rule];
  return { rule, severity, message: `${text} (spec.md#${anchor})`, file, line, column };
}

/** For a message that names only the first of several things. */
export function andMore(rest: readonly unknown[]): string {
  return rest.length > 0 ? ` and ${rest.length} more` : '';
}
