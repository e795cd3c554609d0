import type { BudgetItem } from "./budget";
import type { Heap } from "./heap";
import type { Activation, Peak } from "./peak-memory-tracker";

/** Lists the contents of the heap and the stack at `peak`. */
export function listPeakItems(peak: Peak, heap: Heap, unmeasured: boolean): BudgetItem[] {
  const onHeap = new Map<string, BudgetItem>();
  for (const { allocationInfo, bytes } of heap.getBlocksAt(peak.clock)) {
    const { label, span, byConnector } = allocationInfo;
    const key = `${label} ${span?.file} ${span?.start}`;
    const total = bytes + (onHeap.get(key)?.bytes ?? 0);
    onHeap.set(key, { owner: "heap", label, span, bytes: total, unmeasured: unmeasured && byConnector });
  }
  const onStack: BudgetItem[] = [];
  for (let at: Activation | undefined = peak.activation; at; at = at.caller)
    for (const slot of at.frame.slots) onStack.push({ owner: "stack", ...slot });
  return [
    ...onHeap.values(),
    { owner: "heap", label: "Gaps between blocks", bytes: peak.heap - sumBytes([...onHeap.values()]) },
    ...onStack,
    {
      owner: "stack",
      label: `Calls, while the sketch ${peak.programPoint.description}`,
      span: peak.programPoint.span,
      bytes: peak.stack - sumBytes(onStack),
      unmeasured,
    },
  ];
}

export function sumBytes(items: readonly Pick<BudgetItem, "bytes">[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}
