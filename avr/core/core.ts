import type { Bus } from "./bus.ts";
import type { Cpu } from "./cpu.ts";
import type { Operation } from "./instruction_set.ts";
import type { Memory } from "./memory.ts";
import type { Profile } from "./profile.ts";
import type { Program } from "./program.ts";
import type { StackMonitor } from "./stack.ts";

/** Something to do before an instruction runs. */
export interface Trap {
  action(): void;
  /** A condition in the terms of instruction_set.ts. Unless it holds, the action does nothing, and may be left out. */
  when?: string;
}

/** All that generated code can reach. */
export interface Core {
  cpu: Cpu;
  bus: Bus;
  memory: Memory;
  program: Program;
  stack: StackMonitor;
  profile?: Profile;
  signals: Record<NonNullable<Operation["signal"]>, () => void>;
  /** By PC. */
  traps: Map<number, Trap>;
  /** For each word of flash: whether an instruction has run there. */
  hasRun: Uint8Array;
}

/**
 * Evaluates a function expression, with the parts of the core in scope as constants. Only numbers and text from the
 * instruction set are ever put in one.
 */
export function generate<T>(core: Core, code: string): T {
  const scope = { ...core, cells: core.cpu.arena.cells, D: core.cpu.data };
  const source = `"use strict"; const { ${Object.keys(scope)} } = scope; return (${code});`;
  return new Function("scope", source.replaceAll("FLASH_MASK", String(core.program.flash.length - 1)))(scope);
}
