/** A list that is made anew whenever it is gone through, and so takes no memory. */
export interface Lazy<Item> extends Iterable<Item> {
  readonly length: number;
}

export function lazy<Item>(length: number, items: () => Iterator<Item>): Lazy<Item> {
  return { length, [Symbol.iterator]: items };
}

export function chain<Item>(lists: readonly Lazy<Item>[]): Lazy<Item> {
  const length = lists.reduce((total, list) => total + list.length, 0);
  return lazy(length, function* () {
    for (const list of lists) yield* list;
  });
}

/** `begin` is called for each pass, and returns what makes the item at an index. */
export function counting<Item>(length: number, begin: () => (index: number) => Item): Lazy<Item> {
  return lazy(length, function* () {
    const make = begin();
    for (let index = 0; index < length; index++) yield make(index);
  });
}

/** Likewise, from the items of another list. */
export function mapped<From, Item>(list: Lazy<From>, begin: () => (item: From) => Item): Lazy<Item> {
  return lazy(list.length, function* () {
    const make = begin();
    for (const item of list) yield make(item);
  });
}
