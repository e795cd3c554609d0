import { LimitReachedError } from "../limits";
import type { Value } from "./values";

const BITS = 4;
const WIDTH = 1 << BITS;
const TOP_SHIFT = 3 * BITS;
const CAPACITY = WIDTH << TOP_SHIFT;

type Branch = readonly (Branch | Value | undefined)[];

/**
 * The value of each cell on one path, by cell id. It is an immutable trie: paths share unchanged branches, so the cost
 * of a join is proportional to their differences.
 */
export type Store = Branch;

export const EMPTY_STORE: Store = [];

export function getFromStore(store: Store, id: number): Value | undefined {
  let branch: Branch | undefined = store;
  for (let shift = TOP_SHIFT; shift > 0 && branch; shift -= BITS) {
    branch = branch[(id >> shift) % WIDTH] as Branch | undefined;
  }
  return branch?.[id % WIDTH] as Value | undefined;
}

export function setInStore(store: Store, id: number, value: Value | undefined, shift = TOP_SHIFT): Store {
  if (id >= CAPACITY) throw new LimitReachedError();
  const slot = (id >> shift) % WIDTH;
  const next =
    shift === 0 ? value : setInStore((store[slot] as Branch | undefined) ?? EMPTY_STORE, id, value, shift - BITS);
  if (next === store[slot]) return store;
  const copy = store.slice();
  while (copy.length < slot) copy.push(undefined);
  copy[slot] = next;
  return copy;
}

export type Combine = (id: number, ours: Value | undefined, theirs: Value | undefined) => Value | undefined;

/** Returns `ours` itself when `combine` changed nothing. */
export function combineStores(ours: Store, theirs: Store, combine: Combine, shift = TOP_SHIFT, base = 0): Store {
  let copy: Branch[number][] | undefined;
  for (let slot = 0, end = Math.max(ours.length, theirs.length); slot < end; slot++) {
    const a = ours[slot];
    const b = theirs[slot];
    if (a === b) continue;
    const id = base + (slot << shift);
    const before = shift === 0 ? a : (a ?? EMPTY_STORE);
    const next =
      shift === 0
        ? combine(id, a as Value | undefined, b as Value | undefined)
        : combineStores(before as Branch, (b ?? EMPTY_STORE) as Branch, combine, shift - BITS, id);
    if (next === before) continue;
    copy ??= ours.slice();
    while (copy.length < slot) copy.push(undefined);
    copy[slot] = next;
  }
  return copy ?? ours;
}
