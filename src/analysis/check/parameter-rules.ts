// The rule for the named arguments that a template passes to a partial, a macro or `rouxRender`.

import { distance } from 'fastest-levenshtein';
import { nearestName, shortList } from '../../core/model/hints';
import type { Call, NamedArgument } from '../../languages/data-flow';
import type { SourceFile } from '../graph/link';
import { asGiven } from '../graph/nodes';
import { ParameterFinder } from '../parameters';
import { holderOf, readsOfNames, type Reads } from '../parameters/reads';
import type { CheckContext } from './context';
import { problem, type Problem } from './rules';

/** Some names that a call passes, and what its target does with them. */
interface ArgumentGroup {
  target: SourceFile;
  args: NamedArgument[];
  reads: Reads;
}

export function unknownParameters(source: SourceFile, context: CheckContext): Problem[] {
  if (!source.links.some(({ reference }) => reference.mayHaveArguments)) return [];
  const finder = context.cached('parameters', () => new ParameterFinder(context.graph));
  return (finder.reads.flowOf(source)?.calls ?? []).flatMap((call) =>
    (call.isMacro ? macroArgumentsOf : templateArgumentsOf)(call, source, finder).flatMap((group) =>
      unreadOf(group, finder).map(({ argument, advice }) => {
        const text = `"${call.callee}" never reads "${argument.name}". ${advice}`;
        return problem('unknown-parameter', text, asGiven(source.file, source.owner), argument);
      }),
    ),
  );
}

function templateArgumentsOf(
  call: Call,
  source: SourceFile,
  finder: ParameterFinder,
): ArgumentGroup[] {
  const link = source.links.find(
    ({ reference }) => reference.line === call.line && reference.specifier === call.callee,
  );
  const target = link && finder.reads.targetOf(link);
  // A blank template is a placeholder, and says nothing of what it will take.
  if (!target || finder.reads.flowOf(target)?.isBlank) return [];
  const own = finder.contextReadsOf(target);
  // `rouxRender` also sets `@root`, which any partial below it can read.
  const isShared = own.isShared || (!!link.reference.isRender && target.links.length > 0);
  if (!call.block) return [{ target, args: call.named, reads: { ...own, isShared } }];
  const ofBlock = finder.reads.readsOf({ source, scope: call.block });
  const both = {
    ...own,
    guesses: new Set([...own.guesses, ...ofBlock.names, ...ofBlock.guesses]),
    isSeenByCode: own.isSeenByCode || ofBlock.isSeenByCode,
    // The block is where a layout's slots are filled.
    isShared: isShared || ofBlock.isShared || own.hasSlots,
    hasSlots: ofBlock.hasSlots,
    isOpen: own.isOpen || ofBlock.isOpen,
  };
  return [{ target, args: call.named, reads: both }];
}

function macroArgumentsOf(
  call: Call,
  source: SourceFile,
  finder: ParameterFinder,
): ArgumentGroup[] {
  const found = finder.reads.findMacro(call.callee, source);
  if (!found) return [];
  const { source: target, macro } = found;
  const signature = { ...readsOfNames(macro.parameters), guesses: new Set(['caller']) };
  const objects = call.objects.flatMap(({ parameter, keys }) => {
    const holder = holderOf(found, parameter);
    if (!holder) return [];
    const reads = finder.reads.readsOf(holder);
    // A template often passes the same object to all of its own macros.
    return {
      target,
      args: keys,
      reads: { ...reads, isShared: reads.isShared || target === source },
    };
  });
  return [{ target, args: call.named, reads: signature }, ...objects];
}

function unreadOf(
  { target, args, reads }: ArgumentGroup,
  finder: ParameterFinder,
): { argument: NamedArgument; advice: string }[] {
  const { names, guesses, isOpen, hasSlots } = reads;
  const isUnsure = reads.isShared || reads.isSeenByCode;
  const unread =
    isOpen || hasSlots ? [] : args.filter(({ name }) => !names.has(name) && !guesses.has(name));
  if (unread.length === 0) return [];
  const described = target.owner && finder.describedIn(target.owner.ingredient);
  const unused = [...names].filter((name) => !args.some((argument) => argument.name === name));
  return unread.flatMap((argument) => {
    if (described?.has(argument.name)) return [];
    const nearest =
      unused.find((it) => isTypo(argument.name, it)) ??
      (isUnsure ? undefined : nearestName(argument.name, unused));
    if (nearest) return { argument, advice: `Did you mean "${nearest}"?` };
    if (isUnsure) return [];
    const advice =
      names.size > 0 ? `It takes ${shortList([...names].sort())}.` : 'It takes no parameters.';
    return { argument, advice };
  });
}

/** Stricter than `nearestName`, by which `name` may mean `time`. */
function isTypo(given: string, known: string): boolean {
  const [a, b] = [given.toLowerCase(), known.toLowerCase()];
  const isReordered = [...a].sort().join() === [...b].sort().join();
  return distance(a, b) <= (isReordered || a.length > 6 ? 2 : a.length > 3 ? 1 : 0);
}
