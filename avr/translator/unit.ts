// Writes the blocks of a unit as one WebAssembly function:
//
//   block exit { loop dispatch { block elsewhere { block far {
//     block 1 { block 0 { go to the block that is asked for } code 0 } code 1
//   } look the PC up } call the function of the unit that has the block, if there is one } } hand the state back

import type { Instruction } from "../core/mod.ts";
import { fill, I32, moduleOf, OP, type Operands, pushChoice, pushNumber, VOID } from "../wasm/mod.ts";
import { type Block, goesOn } from "./blocks.ts";
import { Copies } from "./copies.ts";
import type { Lowered } from "./lower.ts";
import { ALL_FLAGS } from "./seen_flags.ts";
import { compile, IMPORTS, LOCALS, PARAMETERS, type Template } from "./template.ts";

/** `ENTRY` holds a block's cycles, and above them its name: its index, and above that the number of its unit. */
export const CYCLE_BITS = 8;
export const INDEX_BITS = 11;

/** A way out gives the PC, this bit if it has jumped back to a watched one, and the cycles not yet taken from `left`. */
const WATCHED_SHIFT = 17;
const DUE_SHIFT = 18;
/** The number of the type of a unit's function. */
const UNIT_TYPE = IMPORTS.length;

/** How many labels lie around each of the outer four. */
const LEVEL = { exit: 0, dispatch: 1, elsewhere: 2, far: 3 };

/** A block that its own unit never asks for may still be entered from outside, but so much less often. */
const OTHER_ENTRY_RARITY = 8;

export function entryOf(unit: number, index: number, { cycles }: Block): number {
  return (unit << INDEX_BITS | index) << CYCLE_BITS | cycles;
}

/** How often each block is likely to be asked for. One that is fallen into or jumped ahead to is not. */
function weightsOf(blocks: readonly Block[]): number[] {
  const asked = new Set<number>();
  for (const { pc, steps } of blocks) {
    for (const { instruction: { operation: { flow }, next, target } } of steps) {
      if (flow === "call") asked.add(next);
      if (flow && target < pc) asked.add(target);
    }
  }
  return blocks.map(({ pc, runs }) => asked.has(pc) ? runs : runs / OTHER_ENTRY_RARITY);
}

class Writer {
  readonly bytes: number[] = [];
  #copies = new Copies(this.bytes);
  /** The name of the first block. */
  readonly #firstName: number;
  /** By PC. */
  readonly #indices: Map<number, number>;
  readonly #owners?: Int32Array;
  /** That of the block being written. */
  #index = 0;
  /** How many labels are open. */
  #depth = 0;

  /** With `owners`, the profile is told as code passes from one function to another. */
  constructor(unit: number, blocks: readonly Block[], owners?: Int32Array) {
    const count = blocks.length;
    this.#firstName = unit << INDEX_BITS;
    this.#indices = new Map(blocks.map(({ pc }, index) => [pc, index]));
    this.#owners = owners;
    this.#open(OP.block, I32);
    this.#open(OP.loop, I32);
    for (let index = 0; index < count + 2; index++) this.#open(OP.block);
    this.#write("exceeds(block - K, A)", { K: this.#firstName, A: count - 1 });
    this.#branch(OP.br_if, LEVEL.elsewhere);
    pushChoice(this.bytes, LOCALS.indexOf("block"), this.#firstName, weightsOf(blocks));
    for (; this.#index < count; this.#index++) {
      this.#close();
      this.#block(blocks[this.#index], blocks[this.#index + 1]?.pc);
    }
    this.#close();
    this.#write(`block = ENTRY[cpu.pc] >> ${CYCLE_BITS}`);
    this.#close();
    this.#callOtherUnit();
    this.#close();
    this.#close();
    this.#handBack();
  }

  #callOtherUnit(): void {
    this.#write("block");
    this.#open(OP.if);
    this.#write(`${PARAMETERS.join("; ")}; block >> ${INDEX_BITS}`);
    this.bytes.push(OP.return_call_indirect, UNIT_TYPE, 0);
    this.#close();
    this.#write("cpu.pc");
  }

  #handBack(): void {
    this.bytes.push(OP.set, LOCALS.indexOf("pc"));
    this.#write(`cpu.left = left - (pc >> ${DUE_SHIFT})`);
    this.#write(`cpu.pc = pc & ${(1 << WATCHED_SHIFT) - 1}; pc >> ${WATCHED_SHIFT} & 1`);
  }

  #block(block: Block, following?: number): void {
    const { pc, steps, cycles } = block;
    const isLoop = steps.some(({ instruction }) => instruction.target === pc && instruction.closesLoop);
    const copies = this.#copies = new Copies(this.bytes);
    if (isLoop) {
      for (const { guards, statements, condition, operands } of steps) {
        for (const template of statements.concat(...guards, condition ?? [])) copies.load(template, operands);
      }
      this.#open(OP.loop);
    }
    this.#exitIf(compile("left <= K"), { K: cycles }, pc);
    if (this.#owners) this.#enterFunction(pc, this.#owners[pc]);
    // The way out to where the copies were last put back.
    let settled = pc;
    let due = 0;
    for (const step of steps) {
      const { instruction, operands, guards, statements } = step;
      operands.DUE = due;
      if (step.settles) {
        copies.flush(ALL_FLAGS);
        settled = instruction.pc | due << DUE_SHIFT;
      }
      for (let at = 0; at < guards.length; at++) this.#exitIf(guards[at], operands, settled);
      for (let at = 0; at < statements.length; at++) copies.write(statements[at], operands);
      if (instruction.operation.flow) this.#flow(step, due, block);
      due += instruction.cycles;
      if (step.condition) settled = instruction.next | due << DUE_SHIFT;
    }
    const { instruction: last, seenAtNext } = steps.at(-1)!;
    if (goesOn(last)) copies.flush(seenAtNext);
    if (goesOn(last)) this.#pay(due);
    if (goesOn(last) && last.next !== following) this.#goTo(last.next);
    if (isLoop) this.#close();
  }

  #flow(step: Lowered, due: number, block: Block): void {
    const { instruction, operands, condition, seenAtTarget, seenAtNext } = step;
    const copies = this.#copies;
    copies.flush(condition ? seenAtTarget & seenAtNext : seenAtTarget);
    if (condition) {
      copies.write(condition, operands);
      this.#open(OP.if);
      copies.flushAside(seenAtTarget);
      this.#jump(instruction, due, block);
      this.#close();
      copies.flush(seenAtNext);
      copies.forget();
    } else if (step.isComputed) {
      this.#write(`left = left - K; cpu.pc = pc; block = ENTRY[pc] >> ${CYCLE_BITS}`, { K: due + instruction.cycles });
      this.#branch(OP.br, LEVEL.dispatch);
    } else this.#jump(instruction, due, block);
  }

  #enterFunction(pc: number, owner: number): void {
    this.#write("cpu.owner !== K", { K: owner });
    this.#open(OP.if);
    this.#write("cpu.left = left; enter(A)", { A: pc });
    this.#close();
  }

  #jump({ target, takenCycles, closesLoop }: Instruction, due: number, block: Block): void {
    this.#pay(due + takenCycles);
    if (closesLoop) this.#exitIf(compile("WATCHED[A]"), { A: target }, target | 1 << WATCHED_SHIFT);
    if (!closesLoop || target !== block.pc) return this.#goTo(target);
    // All the whole turns that fit before the limit pass at once.
    if (block.onlyWaits) this.#write("left = (left - K) % A + K", { K: block.marginCycles + 1, A: due + takenCycles });
    this.#branch(OP.br, this.#levelOf(this.#index));
  }

  #goTo(pc: number): void {
    const index = this.#indices.get(pc);
    if (index === undefined) {
      this.#write("cpu.pc = A", { A: pc });
      this.#branch(OP.br, LEVEL.far);
    } else if (index <= this.#index) {
      this.#write("block = K", { K: this.#firstName + index });
      this.#branch(OP.br, LEVEL.dispatch);
    } else this.#branch(OP.br, this.#levelOf(index));
  }

  /** That of the label which leads to a later block, or of the present block's own loop. */
  #levelOf(index: number): number {
    return LEVEL.far + this.#indices.size - index;
  }

  #exitIf(test: readonly Template[], operands: Operands, result: number): void {
    this.bytes.push(OP.const);
    pushNumber(this.bytes, result);
    for (let at = 0; at < test.length; at++) this.#copies.write(test[at], operands);
    this.#branch(OP.br_if, LEVEL.exit);
    this.bytes.push(OP.drop);
  }

  #pay(cycles: number): void {
    this.#write("left = left - K", { K: cycles });
  }

  #write(source: string, operands: Operands = {}): void {
    const templates = compile(source);
    for (let at = 0; at < templates.length; at++) fill(this.bytes, templates[at].code, operands);
  }

  #open(opcode: number, type = VOID): void {
    this.bytes.push(opcode, type);
    this.#depth++;
  }

  #close(): void {
    this.bytes.push(OP.end);
    this.#depth--;
  }

  #branch(opcode: number, level: number): void {
    this.bytes.push(opcode);
    pushNumber(this.bytes, this.#depth - 1 - level);
  }
}

/** Its function `run` returns whether it stopped at a watched PC. */
export function moduleOfUnit(unit: number, blocks: readonly Block[], owners?: Int32Array): WebAssembly.Module {
  const { bytes: code } = new Writer(unit, blocks, owners);
  const locals = LOCALS.slice(PARAMETERS.length).map(() => I32);
  const run = { name: "run", parameters: PARAMETERS.length, hasResult: true, locals, code };
  return moduleOf(IMPORTS, [run]);
}
