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
export const FLAG_REACH_CYCLES = 8;

function isSelfContained({ cpu, traps }: Core, { operation, kind, pc, address }: Instruction): boolean {
  const { signal, stack, flow, target, enablesInterrupts } = operation;
  const isInRam = address >= cpu.ramStart && (cpu.arena.PLAIN[address] & PLAIN_WRITE) !== 0;
  if (kind < 0 || signal || stack || enablesInterrupts || traps.has(pc)) return false;
  return flow !== "call" && flow !== "return" && typeof target !== "object" &&
    (operation.address === undefined || isInRam);
}

/** Which of some flags can be seen. */
function search(core: Core, pc: number, flags: number, cycles: number): number {
  if (flags === 0 || cycles <= 0) return flags;
  const instruction = core.program.at(pc);
  if (!isSelfContained(core, instruction)) return flags;
  const { operation: { address, effect, condition, flow }, next, target } = instruction;
  const templates = compile(address === undefined ? effect ?? condition ?? "" : "");
  let seen = 0;
  for (let at = 0; at < templates.length; at++) {
    seen |= flags & templates[at].reads;
    flags &= ~(seen | templates[at].writes);
  }
  if (flow !== undefined) seen |= search(core, target, flags, cycles - instruction.takenCycles);
  return flow === "jump" ? seen : seen | search(core, next, flags & ~seen, cycles - instruction.cycles);
}

/** As bits of SREG. */
export function flagsSeenFrom(core: Core, pc: number): number {
  return LASTING_FLAGS | search(core, pc, ALL_FLAGS & ~LASTING_FLAGS, FLAG_REACH_CYCLES);
}
