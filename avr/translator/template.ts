// Statements of the instruction set in WebAssembly, with gaps for an instruction's operands.

import { FLAGS } from "../core/mod.ts";
import { type Code, OP, Parser, type Variable } from "../wasm/mod.ts";

/** What a unit's function takes. */
export const PARAMETERS = ["block", "left"];
/** These live in memory. A block works on copies, which it puts back before it can leave. */
export const COPIES = [
  "sp",
  ...FLAGS.map(({ variable }) => variable),
  ...Array.from({ length: 32 }, (_, n) => `R${n}`),
];
/** X, Y and Z hold the pointers as they were when last checked. */
export const LOCALS = [...PARAMETERS, "pc", "a", "x", "X", "Y", "Z", ...COPIES];
/** What a unit calls: the profile, and functions of the kernel. */
export const IMPORTS = [
  { name: "enter", parameters: 1, hasResult: false },
  { name: "load", parameters: 1, hasResult: true },
  { name: "store", parameters: 3, hasResult: false },
  { name: "hold", parameters: 0, hasResult: false },
];
const CALLS = new Map(IMPORTS.map(({ name }, index) => [name, [OP.call, index]]));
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
  /** Whether it changes memory, so that it cannot be taken back. */
  hasStored: boolean;
}

const VARIABLES = new Map<string, Variable>([
  ...LOCALS.map((name, index) => [name, { index }] as const),
  ...OPERAND_REGISTERS.map((name) => [name, { index: name }] as const),
]);
export const FLAG_BITS = new Map<string, number>(FLAGS.map(({ variable }, index) => [variable, 1 << index]));
const COPIED = new Set([...COPIES, ...OPERAND_REGISTERS]);

function templateOf(source: string): Template {
  const parser = new Parser(source, VARIABLES, CALLS);
  parser.statement();
  const { code, read, assigned = "", hasStored } = parser;
  return {
    code,
    hasStored,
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
