import fc from "fast-check";
import { expect, it } from "vitest";
import { type Block, Heap } from "../../extension/src/memory/heap";

const allocationInfo = { label: "test" };

it("reuses the smallest free block that fits, and lowers the top", () => {
  const heap = new Heap(2);
  const [large, , small, last] = [40, 8, 10, 8].map((size) => heap.allocate(size, allocationInfo));
  heap.release(large);
  heap.release(small);
  const again = heap.allocate(10, allocationInfo);
  expect([again.start, heap.top]).toEqual([small.start, 74]);
  heap.release(again);
  heap.release(last);
  expect(heap.top).toBe(52);
});

it("grows the top block in place, and moves one that is covered", () => {
  const heap = new Heap(2);
  const tops: number[] = [];
  const grown = heap.grow(heap.allocate(10, allocationInfo), 20, allocationInfo, () => tops.push(heap.top));
  heap.allocate(2, allocationInfo);
  const moved = heap.grow(grown, 30, allocationInfo, () => tops.push(heap.top));
  expect([grown.start, moved.start, tops]).toEqual([0, 26, [58]]);
});

it("never lets blocks overlap, and is empty once all are released", () => {
  const action = fc.tuple(fc.constantFrom("allocate", "grow", "release"), fc.nat(90), fc.nat());
  const property = fc.property(fc.constantFrom(2, 4), fc.array(action, { maxLength: 50 }), (pointerBytes, actions) => {
    const heap = new Heap(pointerBytes);
    const held: Block[] = [];
    for (const [kind, size, pick] of actions) {
      const [block] = kind === "allocate" ? [] : held.splice(pick % Math.max(held.length, 1), 1);
      if (!block) held.push(heap.allocate(size, allocationInfo));
      else if (kind === "grow") held.push(heap.grow(block, size, allocationInfo, () => {}));
      else heap.release(block);
      const sorted = heap.getBlocksAt(heap.clock).sort((a, b) => a.start - b.start);
      expect(new Set(sorted)).toEqual(new Set(held));
      expect(sorted.filter(({ start, bytes }, at) => start + bytes > (sorted[at + 1]?.start ?? heap.top))).toEqual([]);
    }
    for (const block of held) heap.release(block);
    expect(heap.top).toBe(0);
  });
  fc.assert(property, { seed: 5 });
});
