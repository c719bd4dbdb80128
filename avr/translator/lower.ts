// One instruction as statements that call nothing. Whatever needs more is left to the stepper.

import {
  type Core,
  type Instruction,
  isHalfUpdate,
  loadsStackPointer,
  type Operation,
  PACK_SREG,
  PLAIN_READ,
  PLAIN_WRITE,
  SPH,
  SPL,
  SREG,
  stores,
  UNPACK_SREG,
} from "../core/mod.ts";
import { compile, LOCALS, type Template } from "./template.ts";

export interface Lowered {
  instruction: Instruction;
  operands: Record<string, number>;
  /** These change nothing but `a`. If the last, an expression, holds, the stepper has to run the instruction. */
  unusual: Template[];
  statements: Template[];
  /** When a branch or skip is taken. */
  condition?: Template;
  /** Whether the statements leave in `pc` where it goes. */
  isComputed: boolean;
}

export interface Source {
  unusual?: string;
  effect: string;
}

const R0 = LOCALS.indexOf("R0");
const IS_PLAIN = { load: `PLAIN[a] & ${PLAIN_READ}`, store: `PLAIN[a] & ${PLAIN_WRITE}` };
const STATE_REGISTERS: Record<number, string | undefined> = { [SREG]: PACK_SREG, [SPL]: "sp & 255", [SPH]: "sp >> 8" };

/** Works Timer0's count out, and keeps account as the bus would. DUE is the cycles not yet taken from `left`. */
export const READ_RAMP: Source = {
  unusual: "a = cpu.limit - cpu.rampStart - left + DUE; a >= cpu.rampCycles",
  effect: "cpu.lastRead = cpu.rampValue + (a >> cpu.rampShift) & 255; cpu.lastHooked = RAMP; cpu.hookCalls += 1",
};

function storeTo({ cpu, program }: Core, instruction: Instruction): Source | undefined {
  const { address, operation: { writesBit } } = instruction;
  if (address === SREG) return { unusual: "Rd >> 7 & cpu.pending", effect: `x = Rd; ${UNPACK_SREG}` };
  if (address === SPL || address === SPH) {
    const value = address === SPL ? "sp & 65280 | Rd" : "sp & 255 | Rd << 8";
    // The monitor has to see both halves of a switch of tasks.
    if (loadsStackPointer(program, instruction)) return undefined;
    if (isHalfUpdate(program, instruction, address, SPL)) return { effect: `sp = ${value}` };
    return { unusual: `a = ${value}; a < cpu.guard || a > RAM_END`, effect: "sp = a" };
  }
  if ((cpu.arena.PLAIN[address] & PLAIN_WRITE) === 0) return undefined;
  return { effect: writesBit === undefined ? "D[A] = Rd" : `D[A] = D[A] & ~(1 << B) | ${writesBit} << B` };
}

function loadFrom({ cpu, bus }: Core, { address, operation: { effect = "" } }: Instruction): Source | undefined {
  const state = STATE_REGISTERS[address];
  if (address < 32 || address > cpu.ramEnd) return undefined;
  if (address === bus.ramp.address) {
    return { ...READ_RAMP, effect: `${READ_RAMP.effect}; ${effect.replace("M", "cpu.lastRead")}` };
  }
  // A register may gain or lose its read hook as the firmware runs.
  const unusual = state || address >= cpu.ramStart ? undefined : `a = A; !(${IS_PLAIN.load})`;
  return { unusual, effect: effect.replace("M", state ?? "D[A]") };
}

/** What an operation does with the stack, and where a computed jump goes. */
export function stackUse(pcBytes: number, operation: Operation): Source | undefined {
  const { flow, stack, target, effect } = operation;
  const bytes = (write: (offset: number) => string): string[] => Array.from({ length: pcBytes }, (_, at) => write(at));
  if (stack === "push") return { unusual: "sp <= cpu.guard", effect: "D[sp] = Rd; sp = sp - 1" };
  if (stack === "pop") return { unusual: "sp >= RAM_END", effect: "sp = sp + 1; Rd = D[sp]" };
  const jump = typeof target === "object" ? [`pc = (${target.computed}) & FLASH_MASK >> 1`] : [];
  if (flow === "call") {
    const pushes = bytes((at) => `D[sp + ${pcBytes - at}] = NEXT >> ${8 * at}`);
    return {
      unusual: `sp - ${pcBytes} < cpu.guard`,
      effect: [...jump, `sp = sp - ${pcBytes}`, ...pushes].join("; "),
    };
  }
  if (flow !== "return") return jump.length > 0 ? { effect: jump[0] } : undefined;
  const address = bytes((at) => `D[sp + ${pcBytes - at}] << ${8 * at}`).join(" | ");
  return {
    unusual: `sp + ${pcBytes} > RAM_END`,
    effect: [`pc = (${address}) & FLASH_MASK >> 1`, `sp = sp + ${pcBytes}`, ...effect ? [effect] : []].join("; "),
  };
}

function sourceOf(core: Core, instruction: Instruction): Source | undefined {
  const { operation } = instruction;
  const { address, effect = "", flow, stack } = operation;
  if (address === undefined) return (flow || stack) && stackUse(core.program.chip.pcBytes, operation) || { effect };
  if (typeof address === "number") return (stores(operation) ? storeTo : loadFrom)(core, instruction);
  const unusual = `a = ${address}; !(${IS_PLAIN[stores(operation) ? "store" : "load"]})`;
  return { unusual, effect: effect.replace("M", "D[a]") };
}

/** Undefined if only the stepper can run the instruction. */
export function lower(core: Core, instruction: Instruction): Lowered | undefined {
  const { operation, kind, pc, d, r, K, B, address, next, cycles } = instruction;
  const { signal, enablesInterrupts, condition, target, flow } = operation;
  const source = kind < 0 || signal || core.traps.has(pc) ? undefined : sourceOf(core, instruction);
  if (!source) return undefined;
  const { unusual = "", effect } = source;
  const [RAM_END, FLASH_MASK] = [core.cpu.ramEnd, core.program.flash.length - 1];
  return {
    instruction,
    operands: {
      Rd: R0 + d,
      Rd1: R0 + d + 1,
      Rr: R0 + r,
      Rr1: R0 + r + 1,
      K,
      B,
      A: address,
      NEXT: next,
      RAM_END,
      FLASH_MASK,
      RAMP: address,
      DUE: 0,
    },
    unusual: compile(enablesInterrupts ? `${unusual}${unusual && " || "}cpu.pending` : unusual),
    statements: compile(enablesInterrupts ? `${effect}; cpu.holdCycle = cpu.limit - left + DUE + ${cycles}` : effect),
    condition: compile(condition ?? "")[0],
    isComputed: flow === "return" || typeof target === "object",
  };
}
