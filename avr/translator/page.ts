// Writes the blocks of a page as one WebAssembly function:
//
//   block exit { loop dispatch { block elsewhere {
//     block 2 { block 1 { go to the block that starts at pc } code 1 } code 2
//   } call the function of pc's page, if a block starts there } } hand the state back

import { Copies } from "./copies.ts";
import type { Instruction } from "../core/mod.ts";
import { type Block, dropDeadFlags, goesOn, PAGE_SHIFT } from "./blocks.ts";
import { fill, I32, moduleOf, OP, type Operands, pushNumber, VOID } from "../wasm/mod.ts";
import { compile, LOCALS, PARAMETERS, type Template } from "./template.ts";

/** A way out gives the PC, this bit if it has jumped back to a watched one, and the cycles not yet taken from `left`. */
const WATCHED_SHIFT = 17;
const DUE_SHIFT = 18;
/** The numbers of the imported `enter(pc)`, and of the type of a page's function. */
const [ENTER, PAGE_TYPE] = [0, 1];

/** A number is that of a block. */
type Label = "exit" | "dispatch" | "elsewhere" | "self" | "if" | number;

class Writer {
  readonly bytes: number[] = [];
  #copies = new Copies(this.bytes);
  /** From the outermost in. */
  readonly #labels: Label[] = [];
  /** By PC. */
  readonly #numbers: Map<number, number>;

  /** With `owners`, the profile is told as code passes from one function to another. */
  constructor(private readonly page: number, blocks: readonly Block[], private readonly owners?: Int32Array) {
    this.#numbers = new Map(blocks.map(({ pc }, index) => [pc, index + 1]));
    this.#open(OP.block, "exit", I32);
    this.#open(OP.loop, "dispatch", I32);
    this.#open(OP.block, "elsewhere");
    this.#dispatch(blocks.length);
    blocks.forEach((block, index) => {
      this.#close();
      this.#block(block, blocks[index + 1]?.pc);
    });
    this.#close();
    this.#callOtherPage();
    this.#close();
    this.#close();
    this.bytes.push(OP.set, PARAMETERS.indexOf("pc"));
    this.#write(`cpu.left = left - (pc >> ${DUE_SHIFT}); cpu.sp = sp; cpu.C = C; cpu.NZ = NZ`);
    this.#write(`cpu.pc = pc & ${(1 << WATCHED_SHIFT) - 1}; pc >> ${WATCHED_SHIFT} & 1`);
  }

  #dispatch(count: number): void {
    this.#write(`pc >> ${PAGE_SHIFT} !== K`, { K: this.page });
    this.#branch(OP.br_if, "elsewhere");
    for (let number = count; number > 0; number--) this.#open(OP.block, number);
    this.#write("ENTRY[pc]");
    this.bytes.push(OP.br_table);
    // Its length, the depth for an entry of 0, that of each block, and the default.
    for (const value of [count, count, ...Array(count).keys()]) pushNumber(this.bytes, value);
  }

  #callOtherPage(): void {
    this.#write("ENTRY[pc]");
    this.#open(OP.if, "if");
    this.#write(`${PARAMETERS.join("; ")}; pc >> ${PAGE_SHIFT}`);
    this.bytes.push(OP.return_call_indirect, PAGE_TYPE, 0);
    this.#close();
    this.#write("pc");
  }

  #block(block: Block, following?: number): void {
    const { pc, steps } = block;
    const isLoop = steps.some(({ instruction }) => instruction.target === pc && instruction.closesLoop);
    dropDeadFlags(block);
    const copies = this.#copies = new Copies(this.bytes);
    if (isLoop) {
      for (const { unusual, statements, condition, operands } of steps) {
        for (const template of unusual.concat(statements, condition ?? [])) copies.load(template, operands);
      }
      this.#open(OP.loop, "self");
    }
    this.#exitIf(compile("left <= K"), { K: block.cycles }, pc);
    if (this.owners) this.#enterFunction(pc, this.owners[pc]);
    let due = 0;
    for (const { instruction, operands, unusual, statements, condition, isComputed } of steps) {
      operands.DUE = due;
      if (unusual.length > 0) this.#exitIf(unusual, operands, instruction.pc | due << DUE_SHIFT);
      for (const statement of statements) copies.write(statement, operands);
      if (instruction.operation.flow) copies.flush();
      if (condition) {
        copies.write(condition, operands);
        this.#open(OP.if, "if");
        this.#jump(instruction, due, pc);
        this.#close();
      } else if (isComputed) {
        this.#pay(due + instruction.cycles);
        this.#branch(OP.br, "dispatch");
      } else if (!goesOn(instruction)) this.#jump(instruction, due, pc);
      due += instruction.cycles;
    }
    const { instruction: last } = steps.at(-1)!;
    copies.flush();
    if (goesOn(last)) this.#pay(due);
    if (goesOn(last) && last.next !== following) this.#goTo(last.next);
    if (isLoop) this.#close();
  }

  #enterFunction(pc: number, owner: number): void {
    this.#write("cpu.owner !== K", { K: owner });
    this.#open(OP.if, "if");
    this.#write("cpu.left = left; A", { A: pc });
    this.bytes.push(OP.call, ENTER);
    this.#close();
  }

  #jump(instruction: Instruction, due: number, blockPc: number): void {
    const { target, takenCycles } = instruction;
    this.#pay(due + takenCycles);
    if (!instruction.closesLoop) return this.#goTo(target);
    this.#exitIf(compile("WATCHED[A]"), { A: target }, target | 1 << WATCHED_SHIFT);
    if (target === blockPc) this.#branch(OP.br, "self");
    else this.#goTo(target);
  }

  /** A block that is still open lies ahead. */
  #goTo(pc: number): void {
    const number = this.#numbers.get(pc);
    if (number !== undefined && this.#labels.includes(number)) return this.#branch(OP.br, number);
    this.#write("pc = A", { A: pc });
    this.#branch(OP.br, number === undefined ? "elsewhere" : "dispatch");
  }

  #exitIf(test: readonly Template[], operands: Operands, result: number): void {
    this.#copies.flush();
    this.#write("K", { K: result });
    for (const template of test) this.#copies.write(template, operands);
    this.#branch(OP.br_if, "exit");
    this.bytes.push(OP.drop);
  }

  #pay(cycles: number): void {
    this.#write("left = left - K", { K: cycles });
  }

  #write(source: string, operands: Operands = {}): void {
    for (const template of compile(source)) fill(this.bytes, template.code, operands);
  }

  #open(opcode: number, label: Label, type = VOID): void {
    this.bytes.push(opcode, type);
    this.#labels.push(label);
  }

  #close(): void {
    this.bytes.push(OP.end);
    this.#labels.pop();
  }

  #branch(opcode: number, label: Label): void {
    this.bytes.push(opcode);
    pushNumber(this.bytes, this.#labels.length - 1 - this.#labels.lastIndexOf(label));
  }
}

/** Its function `run` returns whether it stopped at a watched PC. */
export function moduleOfPage(page: number, blocks: readonly Block[], owners?: Int32Array): WebAssembly.Module {
  const { bytes: code } = new Writer(page, blocks, owners);
  const locals = LOCALS.slice(PARAMETERS.length).map(() => I32);
  const run = { name: "run", parameters: PARAMETERS.length, hasResult: true, locals, code };
  return moduleOf([{ name: "enter", parameters: 1, hasResult: false }], [run]);
}
