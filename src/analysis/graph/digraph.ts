// Generic graph algorithms. None is recursive, since a chain of ingredients can be 10,000 long.

export type Neighbours = (node: string) => readonly string[];

/** Breadth-first search. Maps each node that `starts` reach to its predecessor, nearest first. */
export function reachedFrom(starts: Iterable<string>, neighbours: Neighbours): Map<string, string> {
  const reached = new Map<string, string>();
  const queue = [...starts];
  for (const node of queue) {
    for (const next of neighbours(node)) {
      if (reached.has(next)) continue;
      reached.set(next, node);
      queue.push(next);
    }
  }
  return reached;
}

/** The shortest path from a node in a cycle back to itself, without the last step. */
export function shortestCycle(start: string, neighbours: Neighbours): string[] {
  const previous = reachedFrom([start], neighbours);
  const cycle = [];
  for (let node = previous.get(start)!; node !== start; node = previous.get(node)!)
    cycle.push(node);
  return [start, ...cycle.reverse()];
}

/**
 * Tarjan's strongly connected components, dependencies first. The nodes of each are in the order
 * of their discovery, which for a simple cycle is the order around it.
 */
export function components(nodes: readonly string[], neighbours: Neighbours): string[][] {
  const found: string[][] = [];
  const stack: string[] = [];
  /** For a node in `stack`, the lowest position there that it can reach. */
  const lowest = new Map<string, number>();
  const path: { node: string; position: number; rest: Iterator<string, undefined> }[] = [];
  const discover = (node: string): void => {
    path.push({ node, position: stack.length, rest: neighbours(node).values() });
    lowest.set(node, stack.push(node) - 1);
  };
  const lowerTo = (node: string, to: string): unknown =>
    lowest.set(node, Math.min(lowest.get(node)!, lowest.get(to)!));

  for (const start of nodes) {
    if (!lowest.has(start)) discover(start);
    for (let step; (step = path.at(-1));) {
      const { value: next } = step.rest.next();
      if (next !== undefined) {
        if (lowest.has(next)) lowerTo(step.node, next);
        else discover(next);
        continue;
      }
      path.pop();
      if (lowest.get(step.node) === step.position) {
        found.push(stack.splice(step.position));
        for (const node of found.at(-1)!) lowest.set(node, Infinity);
      } else {
        lowerTo(path.at(-1)!.node, step.node);
      }
    }
  }
  return found;
}
