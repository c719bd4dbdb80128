// Compiles whole functions. Beside what parser.ts takes, they may hold `let`, `if`, `while`, `continue`, `return`,
// calls, and a `switch` on a variable, whose cases count up from 0 and do not fall through. `units(arguments, index)`
// calls a function in the table, which has the type that is declared for `units`.

import { type Definition, F64, I32, moduleOf, OP, pushNumber, VOID } from "./binary.ts";
import { pushChoice } from "./choice.ts";
import { type Calls, fill, type Operands, Parser } from "./parser.ts";

const HEAD = /function (\w+)\((.*?)\)(: number)?/;
const COMMENT = /\/\/.*/g;

const STATEMENTS = new Set(["{", "if", "while", "switch", "let", "continue", "return"]);

type Label = "loop" | "switch" | "other";

class FunctionParser extends Parser {
  readonly localTypes: number[] = [];
  /** From the outermost in. */
  readonly #labels: Label[] = [];

  constructor(body: string, parameters: string[], functions: Calls) {
    super(body, new Map(parameters.map((name, index) => [name, { index }])), functions);
  }

  override statement(): void {
    const keyword = STATEMENTS.has(this.next) ? this.take() : undefined;
    if (keyword === "{") { while (!this.takes("}")) this.statement(); }
    else if (keyword === "if") this.#if();
    else if (keyword === "while") this.#while();
    else if (keyword === "switch") this.#switch();
    else {
      if (keyword === "let") this.#let();
      else if (keyword === "continue") this.#branch("loop");
      else if (keyword === "return") this.#return();
      else super.statement();
      this.expect(";");
    }
  }

  #let(): void {
    const [name, index] = [this.take(), this.variables.size];
    this.expect("=");
    const isDouble = this.expression();
    this.variables.set(name, { index, isDouble });
    this.localTypes.push(isDouble ? F64 : I32);
    this.code.push(OP.set, index);
  }

  #return(): void {
    if (this.next !== ";") this.expression();
    this.code.push(OP.return);
  }

  #if(): void {
    this.call();
    this.#open(OP.if, "other");
    this.statement();
    if (this.takes("else")) {
      this.code.push(OP.else);
      this.statement();
    }
    this.#close();
  }

  #while(): void {
    this.#open(OP.loop, "loop");
    this.call();
    this.#open(OP.if, "other");
    this.statement();
    this.#branch("loop");
    this.#close();
    this.#close();
  }

  #switch(): void {
    const count = this.count("case");
    this.#open(OP.block, "switch");
    for (let index = 0; index < count; index++) this.#open(OP.block, "other");
    this.expect("(");
    pushChoice(this.code, this.variables.get(this.take())!.index as number, 0, new Array(count).fill(1));
    this.expect(")");
    this.expect("{");
    for (let index = 0; index < count; index++) {
      for (const token of ["case", String(index), ":"]) this.expect(token);
      this.#close();
      this.statement();
      this.#branch("switch");
    }
    this.expect("}");
    this.#close();
  }

  #open(opcode: number, label: Label): void {
    this.code.push(opcode, VOID);
    this.#labels.push(label);
  }

  #close(): void {
    this.code.push(OP.end);
    this.#labels.pop();
  }

  #branch(label: Label): void {
    this.code.push(OP.br);
    pushNumber(this.code, this.#labels.length - 1 - this.#labels.lastIndexOf(label));
  }
}

/** A function without a body is imported, and has to come before those with one. A function has one `switch` at most. */
export function compileModule(source: string, constants: Operands): WebAssembly.Module {
  const functions = source.replace(COMMENT, "").split(/(?=function )/).filter((text) => HEAD.test(text)).map((text) => {
    const [head, name, list, result] = HEAD.exec(text)!;
    const names = list.match(/\w+/g) ?? [];
    return { name, names, parameters: names.length, hasResult: result !== undefined, body: text.slice(head.length) };
  });
  const imports = functions.filter(({ body }) => body.startsWith(";"));
  const calls = new Map(
    functions.map(({ name }, index) => [name, name === "units" ? [OP.call_indirect, index, 0] : [OP.call, index]]),
  );
  const definitions = functions.slice(imports.length).map((signature): Definition => {
    const parser = new FunctionParser(signature.body, signature.names, calls);
    const code: number[] = [];
    parser.statement();
    fill(code, parser.code, constants);
    return { ...signature, locals: parser.localTypes, code };
  });
  return moduleOf(imports, definitions);
}
