// Which inputs go together as one Spark task.

/** A small stage is still cut into about this many tasks. */
const MIN_TASKS = 8;

/** For inputs of unknown number. Bundles start small and grow to `largest`. */
export async function* growingBundles<Item>(
  items: AsyncIterable<Item>,
  largest: number,
): AsyncGenerator<Item[]> {
  const bundle: Item[] = [];
  let seen = 0;
  for await (const item of items)
    if (bundle.push(item) >= Math.min(largest, ++seen / MIN_TASKS)) yield bundle.splice(0);
  if (bundle.length > 0) yield bundle;
}

/** Bundles of about one size: `wanted` of them, or else enough that none exceeds `largest`. */
export function evenBundles<Item>(items: Item[], largest: number, wanted?: number): Item[][] {
  const count = Math.min(
    items.length,
    wanted ?? Math.max(MIN_TASKS, Math.ceil(items.length / largest)),
  );
  const firstOf = (bundle: number): number => Math.floor((bundle * items.length) / count);
  return Array.from({ length: count }, (_, i) => items.slice(firstOf(i), firstOf(i + 1)));
}
