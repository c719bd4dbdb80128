// Statements of the instruction set in WebAssembly, with gaps for an instruction's operands.

import { FLAGS } from "../core/mod.ts";
import { type Code, Parser, type Variable } from "../wasm/mod.ts";

/** What a page's function takes. */
export const PARAMETERS = ["pc", "left", "sp", "C", "NZ"];
/** These live in memory. A block works on copies, which it stores wherever it can leave. */
export const COPIES = ["N", "V", "S", "H", "T", "I", ...Array.from({ length: 32 }, (_, number) => `R${number}`)];
export const LOCALS = [...PARAMETERS, "a", "x", ...COPIES];
/** An operand gives the index of each of these. */
const OPERAND_REGISTERS = ["Rd", "Rd1", "Rr", "Rr1"];

/** A local by its index, or by the name of the operand that gives that. */
export type Local = Variable["index"];

/** An assignment, or an expression. */
export interface Template {
  code: Code;
  /** Bits of SREG: the flag that it assigns, and those that it reads. */
  writes: number;
  reads: number;
  /** Of the locals that are copies: the one that it assigns, and those that it reads. */
  output?: Local;
  inputs: Local[];
}

const VARIABLES = new Map<string, Variable>([
  ...LOCALS.map((name, index) => [name, { index }] as const),
  ...OPERAND_REGISTERS.map((name) => [name, { index: name }] as const),
]);
const FLAG_BITS = new Map<string, number>(FLAGS.map(({ variable }, index) => [variable, 1 << index]));
const COPIED = new Set([...COPIES, ...OPERAND_REGISTERS]);

function templateOf(source: string): Template {
  const parser = new Parser(source, VARIABLES);
  parser.statement();
  const { code, read, assigned = "" } = parser;
  return {
    code,
    writes: FLAG_BITS.get(assigned) ?? 0,
    reads: read.reduce((bits, name) => bits | (FLAG_BITS.get(name) ?? 0), 0),
    output: COPIED.has(assigned) ? VARIABLES.get(assigned)!.index : undefined,
    inputs: read.filter((name) => COPIED.has(name)).map((name) => VARIABLES.get(name)!.index),
  };
}

const compiled = new Map<string, Template[]>([["", []]]);

/** One template for each statement. They are separated by semicolons. */
export function compile(source: string): Template[] {
  let templates = compiled.get(source);
  if (!templates) compiled.set(source, templates = source.split("; ").map(templateOf));
  return templates;
}
