// What is done to the steps of a block before they are written, to make them fewer.

import { type Core, stores } from "../core/mod.ts";
import { type Block, goesOn } from "./blocks.ts";
import { indexOf } from "./copies.ts";
import { type Access, type Lowered, POINTERS, R0 } from "./lower.ts";
import { ALL_FLAGS, SeenFlags } from "./seen_flags.ts";
import { compile, LOCALS } from "./template.ts";

/** By the index of a local: the base that it is part of. */
const BASES = new Map<number, Access["base"]>([
  [LOCALS.indexOf("sp"), "sp"],
  ...[...POINTERS].flatMap(([low, base]) => [[R0 + low, base], [R0 + low + 1, base]] as const),
]);
const PAIRS = new Map([...POINTERS].map(([low, base]) => [base, `${base} = R${low} | R${low + 1} << 8`]));

/** Accesses through one base, which nothing else changes between them. Offsets are from its value at the first. */
interface Run {
  base: Access["base"];
  first: Lowered;
  moved: number;
  lowest: number;
  highest: number;
  hasStore: boolean;
}

function addGuard({ cpu, stack: { layout: { brkval } } }: Core, run: Run): void {
  const { base, first: { guards, operands }, lowest, highest } = run;
  if (base === "sp") {
    operands.LOW = lowest;
    operands.HIGH = cpu.ramEnd - highest;
    if (run.hasStore) guards.push(compile("sp + LOW < cpu.guard"));
    if (highest > 0) guards.push(compile("sp > HIGH"));
    return;
  }
  operands.LOW = lowest - cpu.ramStart;
  operands.HIGH = cpu.ramEnd - cpu.ramStart - (highest - lowest);
  guards.push(compile(`${PAIRS.get(base)}; exceeds(${base} + LOW, HIGH)`));
  if (!run.hasStore || brkval === undefined) return;
  // The monitor has to see each store to the two bytes that hold the end of the heap.
  operands.HEAP_LOW = highest - brkval;
  operands.HEAP_HIGH = highest - lowest + 1;
  guards.push(compile(`!exceeds(${base} + HEAP_LOW, HEAP_HIGH)`));
}

/** Gives the first access of each run a guard for them all. A branch ends every run. */
function shareGuards(core: Core, steps: readonly Lowered[]): void {
  const runs: Run[] = [];
  const open = new Map<Access["base"] | undefined, Run>();
  for (const step of steps) {
    const { access, operands, statements, instruction: { operation } } = step;
    if (access) {
      const { base } = access;
      if (!open.has(base)) {
        runs.push({ base, first: step, moved: 0, lowest: Infinity, highest: -Infinity, hasStore: false });
        open.set(base, runs.at(-1)!);
      }
      const run = open.get(base)!;
      const offset = run.moved + access.offset;
      operands.OFFSET = offset;
      run.moved += access.step;
      run.lowest = Math.min(run.lowest, offset);
      run.highest = Math.max(run.highest, offset);
      run.hasStore ||= base === "sp" ? access.step < 0 : stores(operation);
    }
    if (step.condition) open.clear();
    // Any change to a base ends its run, but for the step of the access itself.
    for (let index = 0; index < statements.length && open.size > 0; index++) {
      const { output } = statements[index];
      const base = output === undefined ? undefined : BASES.get(indexOf(output, operands));
      if (base !== access?.base || output === "Rd") open.delete(base);
    }
  }
  for (const run of runs) addGuard(core, run);
}

/** What has changed only copies can be given up, and run again by the stepper. */
function placeSettling(steps: readonly Lowered[]): void {
  let hasStored = false;
  for (const step of steps) {
    step.settles = step.callsOut || hasStored && step.guards.length > 0;
    if (step.settles) hasStored = false;
    hasStored = !step.condition && (hasStored || step.statements.some((statement) => statement.hasStored));
  }
}

/** Drops each flag that is overwritten before anything can see it. */
function dropDeadFlags(core: Core, block: Block): void {
  const { steps } = block;
  const seen = new SeenFlags(core);
  let live = 0;
  for (let at = steps.length - 1; at >= 0; at--) {
    const step = steps[at];
    const kept = [];
    const { instruction, condition } = step;
    if (condition || at === steps.length - 1) {
      // After a call, the CPU may have to stop at once.
      const seenFrom = (pc: number): number => step.callsOut || step.isComputed ? ALL_FLAGS : seen.from(pc);
      if (goesOn(instruction)) step.seenAtNext = seenFrom(instruction.next);
      if (instruction.operation.flow) step.seenAtTarget = seenFrom(instruction.target);
      live = step.seenAtNext | step.seenAtTarget | (condition?.reads ?? 0);
    }
    for (let index = step.statements.length - 1; index >= 0; index--) {
      const statement = step.statements[index];
      if (statement.writes !== 0 && (live & statement.writes) === 0) continue;
      live = live & ~statement.writes | statement.reads;
      kept.push(statement);
    }
    step.statements = kept.reverse();
    if (step.settles) live = ALL_FLAGS;
  }
  block.cycles += block.marginCycles = seen.marginCycles;
}

/** Such a loop stores nothing, and reads nothing that an earlier turn has written. */
function onlyWaits({ pc, steps }: Block): boolean {
  if (steps.at(-1)!.instruction.target !== pc) return false;
  const [read, written] = [new Set<number>(), new Set<number>()];
  for (const { guards, statements, condition, operands } of steps) {
    for (const { inputs, output, hasStored } of guards.flat().concat(statements, condition ?? [])) {
      for (const input of inputs) if (!written.has(indexOf(input, operands))) read.add(indexOf(input, operands));
      if (hasStored || output !== undefined && read.has(indexOf(output, operands))) return false;
      if (output !== undefined) written.add(indexOf(output, operands));
    }
  }
  return true;
}

export function improve(core: Core, block: Block): void {
  shareGuards(core, block.steps);
  placeSettling(block.steps);
  dropDeadFlags(core, block);
  block.onlyWaits = onlyWaits(block);
}
