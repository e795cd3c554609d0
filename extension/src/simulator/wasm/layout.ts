const MB = 1024 * 1024;

// The module's memory: a guard at NULL, the stack, the globals, the heap, then the shadow. The stack and the heap are
// far larger than a chip's, since every variable in them has guard bytes around it.
export const NULL_GUARD_BYTES = 4096;
export const STACK_TOP = MB;
/** The start of the shadow memory: one byte for every 8 bytes below it, with the number that may be accessed. */
export const SHADOW = 32 * MB;
export const MEMORY_BYTES = SHADOW + SHADOW / 8;
