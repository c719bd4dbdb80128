// The little of WebAssembly's binary format that is needed.

import { ARENA_PAGES } from "../core/mod.ts";

// deno-fmt-ignore
export const OP = {
  block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, br_if: 0x0d, return: 0x0f,
  call: 0x10, call_indirect: 0x11, return_call_indirect: 0x13, drop: 0x1a, get: 0x20, set: 0x21,
  const: 0x41, eqz: 0x45, lt_s: 0x48, gt_u: 0x4b, clz: 0x67, mul: 0x6c, xor: 0x73, shl: 0x74, toDouble: 0xb7,
};

export const I32 = 0x7f;
export const F64 = 0x7c;
/** The type of a block that gives no value. */
export const VOID = 0x40;

/** Every parameter and result is an integer. */
export interface Signature {
  name: string;
  parameters: number;
  hasResult: boolean;
}

export interface Definition extends Signature {
  /** The types of those after the parameters. */
  locals: number[];
  code: number[];
}

/** Appends a number in signed LEB128, which also serves wherever the format wants an unsigned one. */
export function pushNumber(bytes: Pick<number[], "push">, value: number): void {
  for (; value < -64 || value >= 64; value >>= 7) bytes.push(value & 0x7f | 0x80);
  bytes.push(value & 0x7f);
}

export function leb(value: number): number[] {
  const bytes: number[] = [];
  pushNumber(bytes, value);
  return bytes;
}

const sized = (bytes: number[]): number[] => leb(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => leb(items.length).concat(...items);
const text = (name: string): number[] => sized(Array.from(name, (character) => character.charCodeAt(0)));
const section = (id: number, items: number[][]): number[] => [id].concat(sized(list(items)));
const integers = (count: number): number[] => sized(new Array(count).fill(I32));
const imported = (name: string, ...kind: number[]): number[] => text("core").concat(text(name), kind);

/**
 * A module that exports each function that it defines. It imports the others from `core`, with its `memory` and a `table`
 * of functions. Functions and their types are both numbered in the order given here.
 */
export function moduleOf(imports: readonly Signature[], definitions: readonly Definition[]): WebAssembly.Module {
  const typeOf = ({ parameters, hasResult }: Signature) => [0x60].concat(integers(parameters), integers(+hasResult));
  const bodyOf = ({ locals, code }: Definition) => sized(list(locals.map((type) => [1, type])).concat(code, OP.end));
  const bytes = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
    section(1, [...imports, ...definitions].map(typeOf)),
    section(2, [
      ...imports.map(({ name }, index) => imported(name, 0, index)),
      imported("table", 1, 0x70, 0, 0),
      // Told its exact size, the engine leaves out the check of every constant address.
      imported("memory", 2, 1, ...leb(ARENA_PAGES), ...leb(ARENA_PAGES)),
    ]),
    section(3, definitions.map((_, index) => [imports.length + index])),
    section(7, definitions.map(({ name }, index) => text(name).concat(0, imports.length + index))),
    section(10, definitions.map(bodyOf)),
  );
  return new WebAssembly.Module(new Uint8Array(bytes));
}
