import type { LibraryCall } from "../library-model";
import type { Value } from "../values";

export type { LibraryCall };

/** Models a group of calls, and returns undefined for any other call. */
export type CallModel = (call: LibraryCall) => Value | undefined;

export function getReceiverClass({ receivers: [first] }: LibraryCall): string {
  return first?.type.kind === "class" ? first.type.name : "";
}

export function lookUpEntry<Entry>(table: Readonly<Record<string, Entry>>, name: string): Entry | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
