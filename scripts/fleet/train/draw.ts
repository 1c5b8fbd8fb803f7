import { createHash } from 'node:crypto';
import { seededRandom } from '../../simulator/counters.js';

export type Random = () => number;

/** A stream of its own for each purpose. Hashed, since the generator's streams for nearby seeds begin alike. */
export function randomFor(seed: number, purpose: string): Random {
  return seededRandom(createHash('sha256').update(`${seed} ${purpose}`).digest().readUInt32BE());
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  const mixed = [...items];
  for (let last = mixed.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [mixed[last], mixed[other]] = [mixed[other] as Item, mixed[last] as Item];
  }
  return mixed;
}

/** With replacement. */
export function drawn<Item>(items: readonly Item[], count: number, random: Random): Item[] {
  return Array.from({ length: items.length && count }, () => items[Math.floor(random() * items.length)] as Item);
}

export function grouped<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
