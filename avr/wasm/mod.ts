// Compiles a small part of JavaScript to WebAssembly.

export { I32, leb, moduleOf, OP, pushNumber, VOID } from "./binary.ts";
export { type Code, fill, type Operands, Parser, type Variable } from "./parser.ts";
export { compileModule } from "./functions.ts";
export { pushChoice } from "./choice.ts";
