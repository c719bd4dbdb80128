// Which flags can still be seen from a place in the code on. Most are overwritten within a few instructions.
//
// A block need not work those out, as long as nothing can stop the CPU before they are overwritten. So it runs only if
// that many more cycles are left, and anything that could fault or raise an interrupt counts as seeing every flag.

import { type Core, type Instruction, PLAIN_WRITE } from "../core/mod.ts";
import { compile } from "./template.ts";

export const ALL_FLAGS = 0xff;
/** T and I. */
const LASTING_FLAGS = 0xc0;
/** How far ahead it looks. */
const REACH_CYCLES = 8;

function isSelfContained({ cpu, traps }: Core, { operation, kind, pc, address }: Instruction): boolean {
  const { signal, stack, flow, target, enablesInterrupts } = operation;
  const isInRam = address >= cpu.ramStart && (cpu.arena.PLAIN[address] & PLAIN_WRITE) !== 0;
  if (kind < 0 || signal || stack || enablesInterrupts || traps.has(pc)) return false;
  return flow !== "call" && flow !== "return" && typeof target !== "object" &&
    (operation.address === undefined || isInRam);
}

/** The search from the ways out of one block. */
export class SeenFlags {
  /** The most cycles that pass, after the block, before a flag that was called unseen is overwritten. */
  marginCycles = 0;
  readonly #core: Core;

  constructor(core: Core) {
    this.#core = core;
  }

  /** As bits of SREG. */
  from(pc: number): number {
    return LASTING_FLAGS | this.#search(pc, ALL_FLAGS & ~LASTING_FLAGS, 0);
  }

  /** Which of some flags can be seen from a PC that is so many cycles ahead. */
  #search(pc: number, flags: number, cycles: number): number {
    if (flags === 0 || cycles >= REACH_CYCLES) return flags;
    const instruction = this.#core.program.at(pc);
    if (!isSelfContained(this.#core, instruction)) return flags;
    const { operation: { address, effect, condition, flow }, next, target } = instruction;
    const templates = compile(address === undefined ? effect ?? condition ?? "" : "");
    let seen = 0;
    for (let at = 0; at < templates.length; at++) {
      const { reads, writes } = templates[at];
      seen |= flags & reads;
      if (flags & writes & ~seen) this.marginCycles = Math.max(this.marginCycles, cycles);
      flags &= ~(seen | writes);
    }
    if (flow !== undefined) seen |= this.#search(target, flags, cycles + instruction.takenCycles);
    return flow === "jump" ? seen : seen | this.#search(next, flags & ~seen, cycles + instruction.cycles);
  }
}
