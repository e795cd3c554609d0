import type { Cell } from "./cell";
import { joinValues } from "./join";
import { combineStores, type Store } from "./store";

/**
 * The state of a connection, its result or an allocation. Paths stay separate while their type states differ, which is
 * how `if (ok)` is known to mean "connected". `mixed` is the join of different states. A number is the state of a state
 * machine.
 */
export type TypeState = (typeof TYPE_STATES)[number] | number;
const TYPE_STATES = ["open", "failed", "closed", "columns", "rows", "trailer", "allocated", "mixed"] as const;

/** Type states by cell id. Instances are interned, so that comparison and update are fast. */
export class TypeStateMap {
  private readonly changes = new Map<number | string, TypeStateMap>();

  constructor(
    private readonly byId: ReadonlyMap<number, TypeState> = new Map(),
    private readonly all = new Map<string, TypeStateMap>(),
  ) {
    if (byId.size === 0) all.set("", this);
  }

  get(id: number): TypeState | undefined {
    return this.byId.get(id);
  }

  ids(): number[] {
    return [...this.byId.keys()];
  }

  with(id: number, typeState: TypeState | undefined): TypeStateMap {
    const change =
      typeof typeState === "number"
        ? `${id} ${typeState}`
        : id * (TYPE_STATES.length + 1) + (typeState ? TYPE_STATES.indexOf(typeState) + 1 : 0);
    let next = this.changes.get(change);
    if (!next) {
      const byId = new Map(this.byId);
      if (typeState !== undefined) byId.set(id, typeState);
      else byId.delete(id);
      const key = [...byId].sort(([a], [b]) => a - b).join(" ");
      next = this.all.get(key) ?? new TypeStateMap(byId, this.all);
      this.all.set(key, next);
      this.changes.set(change, next);
    }
    return next;
  }
}

export interface State {
  readonly store: Store;
  readonly typeStates: TypeStateMap;
}

export function withTypeState(state: State, id: number, typeState: TypeState | undefined): State {
  return state.typeStates.get(id) === typeState
    ? state
    : { store: state.store, typeStates: state.typeStates.with(id, typeState) };
}

/** Returns `ours` itself when it already covers `theirs`. For `pass`, see `joinValues`. */
export function joinStates(cells: readonly Cell[], ours: State, theirs: State, pass = 0): State {
  const store = combineStores(ours.store, theirs.store, (id, a, b) => {
    const { initial, origin, bounds } = cells[id] as Cell;
    if (a && b) return joinValues(a, b, pass, bounds);
    // Only a global has a value before it is written. Any other unwritten cell does not exist on that path.
    if (origin.storage !== "global") return a ?? b;
    const joined = joinValues(a ?? initial, b ?? initial, pass, bounds);
    return joined === initial ? a : joined;
  });
  let state = store === ours.store ? ours : { store, typeStates: ours.typeStates };
  if (ours.typeStates === theirs.typeStates) return state;
  for (const id of [...ours.typeStates.ids(), ...theirs.typeStates.ids()]) {
    if (ours.typeStates.get(id) !== theirs.typeStates.get(id)) state = withTypeState(state, id, "mixed");
  }
  return state;
}

/** Joins the states that have equal type states. */
export function mergeStates(cells: readonly Cell[], states: readonly State[]): readonly State[] {
  if (states.length < 2) return states;
  const merged: State[] = [];
  for (const state of states) {
    const position = merged.findIndex(({ typeStates }) => typeStates === state.typeStates);
    if (position < 0) merged.push(state);
    else merged[position] = joinStates(cells, merged[position] as State, state);
  }
  return merged;
}
