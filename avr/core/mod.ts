// The processor: its instruction set, and the interpreter that is generated from it.

export { type Arena, ARENA_PAGES, CELL, CELLS, PLAIN_READ, PLAIN_WRITE, TABLES, TIME, TIMES } from "./arena.ts";
export { Bus, type Ramp } from "./bus.ts";
export type { Core } from "./core.ts";
export { Cpu, SPH, SPL, SREG } from "./cpu.ts";
export { buildInterpreter } from "./interpreter.ts";
export {
  FLAG_NAMES,
  FLAGS,
  type Operation,
  OPERATIONS,
  PACK_SREG,
  RAMPZ,
  stores,
  UNPACK_SREG,
} from "./instruction_set.ts";
export { Memory, REACH } from "./memory.ts";
export { Profile } from "./profile.ts";
export { type Instruction, Program } from "./program.ts";
export { isHalfUpdate, loadsStackPointer, type RamLayout, StackMonitor } from "./stack.ts";
