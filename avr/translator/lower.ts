// One instruction as statements. Whatever is unusual is left to the stepper.

import {
  type Core,
  type Instruction,
  isHalfUpdate,
  loadsStackPointer,
  type Operation,
  PACK_SREG,
  PLAIN_READ,
  PLAIN_WRITE,
  type Program,
  REACH,
  SPH,
  SPL,
  SREG,
  stores,
  UNPACK_SREG,
} from "../core/mod.ts";
import { compile, LOCALS, type Template } from "./template.ts";

/** How an instruction reaches RAM through SP or a pointer. Several such share one check. */
export interface Access {
  base: "sp" | "X" | "Y" | "Z";
  /** What it adds to the base for the address, or for SP's new value, and how far it then moves the base. */
  offset: number;
  step: number;
}

export interface Lowered {
  instruction: Instruction;
  operands: Record<string, number>;
  /** Each changes no state, and ends in an expression. If that holds, the stepper has to run the instruction. */
  guards: Template[][];
  /** Whether the copies are put back before its guards. Otherwise a guard gives up all since they last were. */
  settles: boolean;
  /** Where code can leave after it: the flags that can be seen if it jumps, and if it goes on. */
  seenAtTarget: number;
  seenAtNext: number;
  access?: Access;
  statements: Template[];
  /** When a branch or skip is taken. */
  condition?: Template;
  /** Whether the statements leave in `pc` where it goes. */
  isComputed: boolean;
  /** Whether they call the kernel, after which the block ends. */
  callsOut: boolean;
}

interface Source {
  guard?: string;
  access?: Access;
  effect: string;
  callsOut?: boolean;
}

export const R0 = LOCALS.indexOf("R0");
/** By their low registers. */
export const POINTERS = new Map<number, Access["base"]>([[26, "X"], [28, "Y"], [30, "Z"]]);
const STATE_REGISTERS: Record<number, string | undefined> = { [SREG]: PACK_SREG, [SPL]: "sp & 255", [SPH]: "sp >> 8" };

/** Works Timer0's count out, and keeps account as the bus would. DUE is the cycles not yet taken from `left`. */
export const READ_RAMP = {
  guard: "a = cpu.limit - cpu.rampStart - left + DUE; a >= cpu.rampCycles",
  effect: "cpu.lastRead = cpu.rampValue + (a >> cpu.rampShift) & 255; cpu.lastHooked = RAMP; cpu.hookCalls += 1",
};

/** The SHIFT of a store to SPL or SPH. */
export function shiftInSp(address: number): number {
  return address === SPH ? 8 : 0;
}

const NEW_SP = "sp & ~(255 << SHIFT) | Rd << SHIFT";

/** The stores to SP that make or free a frame: that of one half, and that which completes the other. */
export const SP_STORES = {
  first: { guard: undefined, effect: `sp = ${NEW_SP}` },
  second: { guard: `a = ${NEW_SP}; a < cpu.guard || a > RAM_END`, effect: "sp = a" },
};

/** Undefined if it may be a switch of tasks, both halves of which the monitor has to see. */
export function kindOfSpStore(program: Program, store: Instruction): keyof typeof SP_STORES | undefined {
  if (loadsStackPointer(program, store)) return undefined;
  return isHalfUpdate(program, store, store.address, SPL) ? "first" : "second";
}

/** An effect, with calls in place of its access to `a`. */
export function withCalls({ effect = "", writesBit }: Operation): string {
  if (writesBit !== undefined) return `store(a, ${writesBit} << B, 1 << B)`;
  return effect.replace("M = Rd", "store(a, Rd, 255)").replace(/\bM\b/, "load(a)");
}

/** The kernel has to know where and when the CPU is, and may bring its limit forward. */
function callingOut(effect: string): Source {
  return { effect: `cpu.pc = PC; cpu.left = left - DUE; ${effect}; left = cpu.left + DUE`, callsOut: true };
}

function throughKernel({ operation }: Instruction): Source {
  return callingOut(`a = ${operation.pointer ? operation.address : "A"}; ${withCalls(operation)}`);
}

function storeTo({ cpu, program, stack }: Core, instruction: Instruction): Source | undefined {
  const { address, operation: { writesBit } } = instruction;
  if (address === SREG) return { guard: "Rd >> 7 & cpu.pending", effect: `x = Rd; ${UNPACK_SREG}` };
  if (address === SPL || address === SPH) {
    const kind = kindOfSpStore(program, instruction);
    return kind && SP_STORES[kind];
  }
  const { brkval } = stack.layout;
  // The monitor looks at the heap's end only once both halves are there.
  const isFirstHalf = stack.watches(address) && isHalfUpdate(program, instruction, address, brkval!);
  if ((cpu.arena.PLAIN[address] & PLAIN_WRITE) === 0 && !isFirstHalf) return throughKernel(instruction);
  return { effect: writesBit === undefined ? "D[A] = Rd" : `D[A] = D[A] & ~(1 << B) | ${writesBit} << B` };
}

function loadFrom({ cpu, bus }: Core, instruction: Instruction): Source | undefined {
  const { address, operation: { effect = "" } } = instruction;
  const state = STATE_REGISTERS[address];
  if (address < 32 || address > cpu.ramEnd) return undefined;
  if (address === bus.ramp.address) {
    return { guard: READ_RAMP.guard, effect: `${READ_RAMP.effect}; ${effect.replace("M", "cpu.lastRead")}` };
  }
  if (!state && (cpu.arena.PLAIN[address] & PLAIN_READ) === 0) return throughKernel(instruction);
  // A register may gain or lose its read hook as the firmware runs.
  const guard = state || address >= cpu.ramStart ? undefined : `!(PLAIN[A] & ${PLAIN_READ})`;
  return { guard, effect: effect.replace("M", state ?? "D[A]") };
}

/** One that has only ever reached RAM is expected to go on so. */
function throughPointer({ memory }: Core, instruction: Instruction): Source {
  const { operation, pc, K } = instruction;
  if (stores(operation) && memory.reach[pc] & REACH.peripheral) return throughKernel(instruction);
  const { low, step } = operation.pointer!;
  const effect = operation.effect!.replace("M", "D[a]");
  if (memory.reach[pc] !== REACH.none) {
    return { guard: `a = ${operation.address}; !(PLAIN[a] & ${stores(operation) ? PLAIN_WRITE : PLAIN_READ})`, effect };
  }
  const base = POINTERS.get(low)!;
  return { access: { base, offset: Math.min(0, step) + K, step }, effect: `a = ${base} + OFFSET; ${effect}` };
}

/** What an operation does with the stack, and where a computed jump goes. */
export function flowOf(pcBytes: number, { flow, stack, target, effect }: Operation): Source {
  const moving = (step: number, ...effects: string[]): Source => ({
    access: step === 0 ? undefined : { base: "sp", offset: step, step },
    effect: effects.concat(effect ?? []).join("; "),
  });
  if (stack === "push") return moving(-1, "D[sp] = Rd; sp = sp - 1");
  if (stack === "pop") return moving(1, "sp = sp + 1; Rd = D[sp]");
  const jump = typeof target === "object" ? [`pc = (${target.computed}) & FLASH_MASK >> 1`] : [];
  if (flow !== "call" && flow !== "return") return moving(0, ...jump);
  const bytes = Array.from({ length: pcBytes }, (_, at) => [`D[sp + ${pcBytes - at}]`, 8 * at]);
  if (flow === "call") {
    const pushes = bytes.map(([byte, shift]) => `${byte} = NEXT >> ${shift}`);
    return moving(-pcBytes, ...jump, `sp = sp - ${pcBytes}`, ...pushes);
  }
  const address = bytes.map(([byte, shift]) => `${byte} << ${shift}`).join(" | ");
  return moving(pcBytes, `pc = (${address}) & FLASH_MASK >> 1`, `sp = sp + ${pcBytes}`);
}

function sourceOf(core: Core, instruction: Instruction): Source | undefined {
  const { operation } = instruction;
  const { address, pointer, effect = "", flow, stack, enablesInterrupts } = operation;
  if (pointer) return throughPointer(core, instruction);
  if (address !== undefined) return (stores(operation) ? storeTo : loadFrom)(core, instruction);
  const source = flow || stack ? flowOf(core.program.chip.pcBytes, operation) : { effect };
  return enablesInterrupts ? { ...source, ...callingOut(`${source.effect}; hold()`) } : source;
}

/** Undefined if only the stepper can run the instruction. */
export function lower(core: Core, instruction: Instruction): Lowered | undefined {
  const { operation: { signal, condition, target, flow }, kind, pc, d, r, K, B, address, next } = instruction;
  const trap = core.traps.get(pc);
  const source = kind < 0 || signal || trap && !trap.when ? undefined : sourceOf(core, instruction);
  if (!source) return undefined;
  const guards = trap ? [compile(trap.when!)] : [];
  if (source.guard) guards.push(compile(source.guard));
  return {
    instruction,
    // deno-fmt-ignore
    operands: {
      Rd: R0 + d, Rd1: R0 + d + 1, Rr: R0 + r, Rr1: R0 + r + 1, K, B, PC: pc, A: address, RAMP: address, NEXT: next,
      RAM_END: core.cpu.ramEnd, FLASH_MASK: core.program.flash.length - 1,
      SHIFT: shiftInSp(address), DUE: 0, OFFSET: 0, LOW: 0, HIGH: 0, HEAP_LOW: 0, HEAP_HIGH: 0,
    },
    guards,
    settles: false,
    seenAtTarget: 0,
    seenAtNext: 0,
    access: source.access,
    statements: compile(source.effect),
    condition: compile(condition ?? "")[0],
    callsOut: source.callsOut ?? false,
    isComputed: flow === "return" || typeof target === "object",
  };
}
