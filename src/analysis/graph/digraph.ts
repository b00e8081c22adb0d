// Graph algorithms, on names alone. None recurses: a chain can be 10,000 long.

export type Neighbours = (node: string) => readonly string[];

/** Each node that `starts` lead to, with the node that it is first reached from, nearest first. */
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

/** The shortest way from a node in a cycle round to itself, without the last step. */
export function shortestRing(start: string, neighbours: Neighbours): string[] {
  const previous = reachedFrom([start], neighbours);
  const ring = [];
  for (let node = previous.get(start)!; node !== start; node = previous.get(node)!) ring.push(node);
  return [start, ...ring.reverse()];
}

/**
 * Tarjan's strongly connected components: each after all that it leads to, and its own nodes in
 * the order of meeting, which for a plain ring is the way round.
 */
export function components(nodes: readonly string[], neighbours: Neighbours): string[][] {
  const found: string[][] = [];
  const unplaced: string[] = [];
  /** For a node in `unplaced`, the lowest position there that it leads back to. */
  const lowest = new Map<string, number>();
  const way: { node: string; position: number; rest: Iterator<string, undefined> }[] = [];
  const meet = (node: string): void => {
    way.push({ node, position: unplaced.length, rest: neighbours(node).values() });
    lowest.set(node, unplaced.push(node) - 1);
  };
  const leadsBack = (node: string, to: string): unknown =>
    lowest.set(node, Math.min(lowest.get(node)!, lowest.get(to)!));

  for (const start of nodes) {
    if (!lowest.has(start)) meet(start);
    for (let step; (step = way.at(-1));) {
      const { value: next } = step.rest.next();
      if (next !== undefined) {
        if (lowest.has(next)) leadsBack(step.node, next);
        else meet(next);
        continue;
      }
      way.pop();
      if (lowest.get(step.node) === step.position) {
        found.push(unplaced.splice(step.position));
        for (const node of found.at(-1)!) lowest.set(node, Infinity);
      } else {
        leadsBack(way.at(-1)!.node, step.node);
      }
    }
  }
  return found;
}
