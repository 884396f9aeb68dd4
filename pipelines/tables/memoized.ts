/** A Map, or a WeakMap where the results should be freed with their keys. */
interface Cache<Key, Result> {
  has(key: Key): boolean;
  get(key: Key): Result | undefined;
  set(key: Key, result: Result): unknown;
}

/** Calls `make` only once for each key. */
export function memoized<Key, Result>(
  make: (key: Key) => Result,
  cache: Cache<NoInfer<Key>, NoInfer<Result>> = new Map(),
): (key: Key) => Result {
  return (key) => {
    if (!cache.has(key)) cache.set(key, make(key));
    return cache.get(key)!;
  };
}
