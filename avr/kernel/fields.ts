// Instructions as the stepper reads them.

import { type Core, type Instruction, SPH, SPL, stores } from "../core/mod.ts";
import { kindOfSpStore, shiftInSp } from "../translator/mod.ts";

/** The stepper's cases. The operations follow in their order. */
export const KIND = { undecoded: 0, interpreted: 1, firstSpStore: 2, secondSpStore: 3, firstOperation: 4 };

/** What `FIELDS` packs, from the lowest bit up, with the width of each. */
const WIDTHS = { kind: 8, d: 5, r: 5, B: 3, words: 2, cycles: 3, takenCycles: 3, closesLoop: 1 };
const NAMES = Object.keys(WIDTHS) as (keyof typeof WIDTHS)[];
const SHIFTS = NAMES.map((_, at) => NAMES.slice(0, at).reduce((sum, name) => sum + WIDTHS[name], 0));

/** Code that takes one out of the variable `fields`. */
export function field(name: keyof typeof WIDTHS): string {
  return `(fields >> ${SHIFTS[NAMES.indexOf(name)]} & ${(1 << WIDTHS[name]) - 1})`;
}

function kindOf({ program, traps }: Core, instruction: Instruction): number {
  const { operation, kind, pc, address } = instruction;
  if (kind < 0 || traps.has(pc)) return KIND.interpreted;
  if (address !== SPL && address !== SPH || !stores(operation)) return KIND.firstOperation + kind;
  const half = kindOfSpStore(program, instruction);
  return half === undefined ? KIND.interpreted : half === "first" ? KIND.firstSpStore : KIND.secondSpStore;
}

/** Puts an instruction that is about to run in the stepper's tables. */
export function decode(core: Core, pc: number): void {
  const { cpu: { arena }, program, profile, hasRun } = core;
  const instruction = program.at(pc);
  const { operation, d, r, K, B, address, target, cycles, takenCycles, closesLoop } = instruction;
  const kind = kindOf(core, instruction);
  const values = [kind, d, r, B, operation.long ? 2 : 1, cycles, takenCycles, closesLoop ? 1 : 0];
  let fields = 0;
  for (let at = 0; at < values.length; at++) fields |= values[at] << SHIFTS[at];
  hasRun[pc] = 1;
  arena.FIELDS[pc] = fields;
  arena.CONSTANT[pc] = kind >= KIND.firstOperation ? K : shiftInSp(address);
  arena.TARGET[pc] = target;
  if (profile) arena.OWNER[pc] = profile.owners[pc];
}
