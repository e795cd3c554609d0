import { coversAddress, type Firmware, findSymbol } from "../../firmware";
import type { Chip } from "../chips";

/** Why the CPU's loop stops at an instruction. They are bits, since one instruction can have several reasons. */
export const Trap = {
  call: 1 << 0,
  return: 1 << 1,
  vector: 1 << 2,
  allocate: 1 << 3,
  reallocate: 1 << 4,
  /** Set at run time on the instruction that malloc() returns to. */
  allocated: 1 << 5,
  pass: 1 << 6,
  sleep: 1 << 7,
  start: 1 << 8,
  notCode: 1 << 9,
  badInterrupt: 1 << 10,
  abort: 1 << 11,
  free: 1 << 12,
  bufferWriter: 1 << 13,
  sketchDelay: 1 << 14,
  delayReturn: 1 << 15,
} as const;

const ENTRY_TRAPS = {
  malloc: Trap.allocate,
  realloc: Trap.reallocate,
  free: Trap.free,
  abort: Trap.abort,
  __bad_interrupt: Trap.badInterrupt,
};
const [ICALL, EICALL, RET, RETI, SLEEP, CALL] = [0x9509, 0x9519, 0x9508, 0x9518, 0x9588, 0x940e];
/** `rcall .+0` is how the compiler makes room for a few locals. */
const RCALL_NEXT = 0xd000;

export function isLongCall(opcode: number): boolean {
  return (opcode & 0xfe0e) === CALL;
}

/** One entry for each word of flash. */
export function findTraps(program: Uint16Array, chip: Chip, firmware: Firmware): Uint16Array {
  const findWordAddress = (name: string): number | undefined => {
    const symbol = findSymbol(firmware, name);
    return symbol && symbol.address / 2;
  };
  const traps = program.map(getOpcodeTrap);
  const add = (word: number | undefined, trap: number): void => {
    if (word !== undefined) traps[word] = (traps[word] ?? 0) | trap;
  };
  // Flash starts with the vectors, then has PROGMEM data (and the Mega's trampolines), then the code.
  const vectorsEnd = chip.vectorCount * 2;
  traps.fill(Trap.notCode, vectorsEnd, findWordAddress("__ctors_end") ?? vectorsEnd);
  traps.fill(0, findWordAddress("__trampolines_start") ?? 0, findWordAddress("__trampolines_end") ?? 0);
  traps.fill(Trap.notCode, findWordAddress("_etext") ?? firmware.flash.length / 2);
  for (let word = 0; word < vectorsEnd; word++) traps[word] = word % 2 ? Trap.notCode : Trap.vector;
  traps[0] = Trap.start;
  for (const [name, trap] of Object.entries(ENTRY_TRAPS)) add(findWordAddress(name), trap);
  for (const address of firmware.sketchDelayCalls ?? []) add(address / 2, Trap.sketchDelay);
  for (const { address, size } of firmware.symbols.filter(({ name }) => name === "delay"))
    for (let word = address / 2; word < (address + size) / 2; word++)
      if (program[word] === RET) add(word, Trap.delayReturn);
  // _Z… are loop() and serialEventRun(), which main() calls once for each pass unless they were inlined.
  add(
    findWordAddress("loop") ??
      findWordAddress("_Z4loopv") ??
      findWordAddress("_Z14serialEventRunv") ??
      findPassStart(program, firmware),
    Trap.pass,
  );
  return traps;
}

/** The addresses, in bytes, of the calls and tail calls of delay() and its clones. */
export function findDelayCalls({ flash, symbols }: Firmware): number[] {
  const program = new Uint16Array(flash.slice(0, flash.length & ~1).buffer);
  const entries = symbols.filter(({ name }) => name === "delay").map(({ address }) => address / 2);
  const isInCode = (word: number): boolean =>
    symbols.some((symbol) => symbol.isFunction && coversAddress(symbol, 2 * word));
  return [...program.keys()]
    .filter((word) => entries.includes(decodeJumpTarget(program, word) ?? -1) && isInCode(word))
    .map((word) => 2 * word);
}

function getOpcodeTrap(opcode: number): number {
  const isRelativeCall = (opcode & 0xf000) === RCALL_NEXT && opcode !== RCALL_NEXT;
  if (isLongCall(opcode) || isRelativeCall || opcode === ICALL || opcode === EICALL) return Trap.call;
  if (opcode === RET || opcode === RETI) return Trap.return;
  return opcode === SLEEP ? Trap.sleep : 0;
}

/**
 * Where a pass starts when loop() is inlined into main(). A pass ends with a call of the absent serialEvent(), which
 * is linked as a `call 0` that never runs; what follows leads back to the start.
 */
function findPassStart(program: Uint16Array, firmware: Firmware): number | undefined {
  const main = findSymbol(firmware, "main");
  if (!main) return undefined;
  for (let word = (main.address + main.size) / 2 - 2; word >= main.address / 2; word--) {
    if (program[word] === CALL && program[word + 1] === 0) return decodeJumpTarget(program, word + 2) ?? word + 2;
  }
  return undefined;
}

/** The target of the rjmp, rcall, jmp or call at `word`, or undefined for another instruction. */
function decodeJumpTarget(program: Uint16Array, word: number): number | undefined {
  const opcode = program[word] ?? 0;
  if ((opcode & 0xe000) === 0xc000) return word + 1 + (opcode & 0x7ff) - (opcode & 0x800);
  return (opcode & 0xfffc) === 0x940c ? ((opcode & 1) << 16) | (program[word + 1] ?? 0) : undefined;
}
