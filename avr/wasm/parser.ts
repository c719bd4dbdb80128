// Compiles assignments and expressions over local variables and the arena.
//
// `cpu.name` is a cell of the arena, and `NAME[index]` an entry of one of its tables. Values are 32-bit integers, but
// for times, which are doubles, as is any sum with one in it. An assignment converts to the type of its place.
// Both sides of `&&` and `||` are always worked out, and must be 0 or 1. `exceeds(a, most)` holds unless `a` lies
// between 0 and `most`.

import { CELLS, TABLES, TIMES } from "../core/mod.ts";
import { OP, pushNumber } from "./binary.ts";

/** Bytes, and the names of the operands that go between them. */
export type Code = (number | string)[];

/** The value of each name that is neither a variable nor a table. */
export type Operands = Readonly<Record<string, number>>;

/** By the name of a function: the code that calls it. */
export type Calls = ReadonlyMap<string, number[]>;

export interface Variable {
  /** Or the name of the operand that gives it. */
  index: number | string;
  isDouble?: boolean;
}

/** Something that can be assigned. Its address, if it has one, has been written. */
interface Place {
  load: Code;
  store: Code;
  isDouble?: boolean;
}

/** The opcodes of each operator for integers and for doubles, from the loosest to the tightest. */
const LEVELS: Record<string, number[]>[] = [
  { "||": [0x72] },
  { "&&": [0x71] },
  { "|": [0x72] },
  { "^": [0x73] },
  { "&": [0x71] },
  { "===": [0x46, 0x61], "!==": [0x47, 0x62] },
  { "<": [0x48, 0x63], ">": [0x4a, 0x64], "<=": [0x4c, 0x65], ">=": [0x4e, 0x66] },
  { "<<": [0x74], ">>": [0x75] },
  { "+": [0x6a, 0xa0], "-": [0x6b, 0xa1] },
  { "%": [0x6f] },
];
const OPERATORS = new Map(
  LEVELS.flatMap((operators, level) => Object.entries(operators).map(([name, opcodes]) => [name, { level, opcodes }])),
);
const SUM_LEVEL = OPERATORS.get("+")!.level;
const TOKEN = /[\w.]+|[=!]==|<<|>>|[<>+|&-]=|&&|\|\||\S/g;
const ASSIGNMENT = /^[+|&-]?=$/;
/** By the size of an entry: the opcodes that load and store it. */
const ACCESSES: Record<number, number[]> = { 1: [0x2d, 0x3a], 2: [0x2f, 0x3b], 4: [0x28, 0x36], 8: [0x2b, 0x39] };
/** It saturates, and so never traps. */
const TO_INTEGER = [0xfc, 0x02];
const INFINITY = [0x44, 0, 0, 0, 0, 0, 0, 0xf0, 0x7f];

const BUILT_IN_CALLS: Calls = new Map([["Math.imul", [OP.mul]], ["Math.clz32", [OP.clz]], ["exceeds", [OP.gt_u]]]);

function inMemory(offset: number, entryBytes: number): Place {
  const [load, store] = ACCESSES[entryBytes].map((opcode) => [opcode, 0]);
  pushNumber(load, offset);
  pushNumber(store, offset);
  return { load, store, isDouble: entryBytes === 8 };
}

const ENTRIES = new Map([...TABLES].map(([name, { offset, entryBytes }]) => [name, inMemory(offset, entryBytes)]));
const CELL_PLACES = new Map<string, Place>(
  Object.entries({ cells: CELLS, times: TIMES }).flatMap(([table, names]) => {
    const { offset, entryBytes } = TABLES.get(table)!;
    return names.map((name, index) => [`cpu.${name}`, inMemory(offset + index * entryBytes, entryBytes)] as const);
  }),
);

export class Parser {
  readonly code: Code = [];
  /** The variables that the code has read, and the last that it has assigned. */
  readonly read: string[] = [];
  assigned?: string;
  /** Whether it has assigned to the arena. */
  hasStored = false;
  protected readonly variables: Map<string, Variable>;
  /** The token that has not been taken yet. */
  protected next: string;
  readonly #calls: Calls;
  readonly #tokens: string[];
  #at = 0;

  constructor(source: string, variables: Map<string, Variable>, calls: Calls) {
    this.#calls = calls;
    this.#tokens = source.match(TOKEN)!;
    this.next = this.#tokens[0];
    this.variables = variables;
  }

  /** An assignment, or an expression, whose value is left on the stack. */
  statement(): void {
    const { code } = this;
    const name = this.next;
    const start = code.length;
    if (!this.#isAssignment()) return void this.expression();
    const { load, store, isDouble = false } = this.#place(this.take())!;
    const operator = OPERATORS.get(this.take().slice(0, -1));
    if (operator) code.push(...code.slice(start), ...load);
    if (operator && this.variables.has(name)) this.read.push(name);
    this.typed(isDouble);
    if (operator) code.push(operator.opcodes[+isDouble]);
    code.push(...store);
    if (this.variables.has(name)) this.assigned = name;
    else this.hasStored = true;
  }

  protected take(): string {
    const token = this.next;
    this.next = this.#tokens[++this.#at];
    return token;
  }

  /** How often a token occurs in all of the source. */
  protected count(token: string): number {
    let count = 0;
    for (let at = -1; (at = this.#tokens.indexOf(token, at + 1)) >= 0;) count++;
    return count;
  }

  /** Takes the next token if it is this one. */
  protected takes(token: string): boolean {
    return this.next === token && this.take() === token;
  }

  protected expect(token: string): void {
    if (!this.takes(token)) throw new SyntaxError(`No "${token}" after ${this.#tokens.slice(0, this.#at).slice(-9)}`);
  }

  /** An expression, converted to a type. */
  protected typed(isDouble: boolean): void {
    if (this.expression() !== isDouble) this.code.push(...isDouble ? [OP.toDouble] : TO_INTEGER);
  }

  /** Takes the operators that bind at least as tightly as `level`. Returns whether the value is a double. */
  protected expression(level = 0): boolean {
    const { code } = this;
    let isDouble = this.operand();
    for (let operator; (operator = OPERATORS.get(this.next)) && operator.level >= level;) {
      this.take();
      const middle = code.length;
      const isRightDouble = this.expression(operator.level + 1);
      if (isDouble !== isRightDouble) code.splice(isDouble ? code.length : middle, 0, OP.toDouble);
      code.push(operator.opcodes[+(isDouble || isRightDouble)]);
      isDouble = (isDouble || isRightDouble) && operator.level === SUM_LEVEL;
    }
    return isDouble;
  }

  /** Returns whether it is a double. */
  protected operand(): boolean {
    const { code } = this;
    const token = this.take();
    switch (token) {
      case "(": {
        const isDouble = this.expression();
        this.expect(")");
        return isDouble;
      }
      case "!":
      case "~":
        this.operand();
        code.push(...token === "!" ? [OP.eqz] : [OP.const, 0x7f, OP.xor]);
        return false;
      case "Infinity":
        code.push(...INFINITY);
        return true;
    }
    if (this.next === "(") return this.call(...BUILT_IN_CALLS.get(token) ?? this.#calls.get(token)!);
    if (token[0] <= "9") {
      code.push(OP.const);
      pushNumber(code, Number(token));
      return false;
    }
    const place = this.#place(token);
    if (place) code.push(...place.load);
    else code.push(OP.const, token);
    if (this.variables.has(token)) this.read.push(token);
    return place?.isDouble ?? false;
  }

  /** Takes integer arguments in brackets, and writes what is done with them. Its value is no double. */
  protected call(...action: number[]): false {
    this.expect("(");
    for (; !this.takes(")"); this.takes(",")) this.typed(false);
    this.code.push(...action);
    return false;
  }

  #isAssignment(): boolean {
    const tokens = this.#tokens;
    let at = this.#at + 1;
    for (let depth = 0; tokens[at] === "[" || depth > 0; at++) depth += +(tokens[at] === "[") - +(tokens[at] === "]");
    return ASSIGNMENT.test(tokens[at]);
  }

  #place(name: string): Place | undefined {
    const variable = this.variables.get(name);
    if (variable) {
      return { load: [OP.get, variable.index], store: [OP.set, variable.index], isDouble: variable.isDouble };
    }
    const cell = CELL_PLACES.get(name);
    if (cell) this.code.push(OP.const, 0);
    if (!this.takes("[")) return cell;
    const { entryBytes } = TABLES.get(name)!;
    this.expression();
    this.expect("]");
    if (entryBytes > 1) this.code.push(OP.const, Math.log2(entryBytes), OP.shl);
    return ENTRIES.get(name);
  }
}

/** Appends code, with its operands. */
export function fill(bytes: number[], code: Code, operands: Operands): void {
  for (let at = 0; at < code.length; at++) {
    const item = code[at];
    if (typeof item === "number") bytes.push(item);
    else pushNumber(bytes, operands[item]);
  }
}
