// Cuts hot code into blocks. A block is entered at its top, and a branch may leave it anywhere.

import { type Core, type Instruction, REACH } from "../core/mod.ts";
import { lower, type Lowered } from "./lower.ts";

/** A block runs only if no event can come within it, so the stepper runs up to this much before each event. */
const MOST_CYCLES = 44;

export interface Block {
  pc: number;
  steps: Lowered[];
  /** How often it has been stepped. */
  runs: number;
  /** No way through it takes more, with the way on to where all flags are right again. */
  cycles: number;
  /** The part of those that lies after it. */
  marginCycles: number;
  /** Whether it is a loop whose turns are all alike until an event comes, as one that polls a flag is. */
  onlyWaits: boolean;
}

export function goesOn({ operation: { flow } }: Instruction): boolean {
  return flow === undefined || flow === "branch" || flow === "skip";
}

/** A loop ends its block so that it can run on until just before an event. */
function endsBlock({ steps, cycles }: Block): boolean {
  const { callsOut, instruction } = steps[steps.length - 1];
  return callsOut || instruction.closesLoop || cycles >= MOST_CYCLES;
}

/** Marks where code will come to from these instructions. A block ends at a peripheral. */
function markTargets({ cpu: { arena: { IS_TARGET } }, memory }: Core, code: readonly Instruction[]): void {
  for (const { operation, pc, target, next } of code) {
    if (operation.flow === "skip" || typeof operation.target === "string") IS_TARGET[target] = 1;
    if (memory.reach[pc] & REACH.peripheral) IS_TARGET[next] = 1;
  }
}

/**
 * The new blocks in some hot code, which is in order. `isCovered` marks what lies in a block already. Such code is taken
 * again only from a target on, which must have been found since.
 */
export function blocksOf(core: Core, code: readonly Instruction[], isCovered: Uint8Array): Block[] {
  const { profile, cpu: { arena: { ENTRY, IS_TARGET, RUNS } } } = core;
  const blocks: Block[] = [];
  let last: Instruction | undefined;
  markTargets(core, code);
  for (const instruction of code) {
    const { pc } = instruction;
    const follows = last?.next === pc && goesOn(last);
    const step = ENTRY[pc] === 0 && (follows || IS_TARGET[pc] || !isCovered[pc]) && lower(core, instruction);
    if (!step) continue;
    const joins = follows && !IS_TARGET[pc] && !endsBlock(blocks.at(-1)!) &&
      profile?.owners[last!.pc] === profile?.owners[pc];
    if (!joins) {
      blocks.push({ pc, steps: [], runs: RUNS[pc], cycles: 0, marginCycles: 0, onlyWaits: false });
    }
    const block = blocks[blocks.length - 1];
    block.steps.push(step);
    block.cycles += instruction.takenCycles;
    isCovered[pc] = 1;
    last = instruction;
  }
  return blocks;
}
