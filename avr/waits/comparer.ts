// Copies and compares the data space in WebAssembly, which is several times as fast as JavaScript at both.

import { type Arena, TABLES } from "../core/mod.ts";
import { leb, moduleOf, OP, VOID } from "../wasm/mod.ts";

export interface Comparer {
  /** Copies at least the first bytes of the data space to its snapshot. */
  copy(bytes: number): void;
  isEqual(bytes: number): boolean;
}

/** The offset of each vector in one turn of a loop. */
const VECTORS = [0, 16, 32, 48, 64, 80, 96, 112];
const TURN_BYTES = 128;
const [LOAD, STORE, OR, XOR, ANY_TRUE] = [0x00, 0x0b, 0x50, 0x51, 0x53].map((opcode) => [0xfd, opcode]);
const ADD = 0x6a;
/** The one parameter, which counts down to 0. */
const BYTES = [OP.get, 0];

const place = (table: string, at: number): number[] => [0, ...leb(TABLES.get(table)!.offset + at)];
const load = (table: string, at: number): number[] => [...BYTES, ...LOAD, ...place(table, at)];

/** Returns 1, unless the body returns sooner. */
function loopOf(body: number[]): number[] {
  const step = [...BYTES, OP.const, ...leb(-TURN_BYTES), ADD, OP.set, 0];
  return [OP.loop, VOID, ...step, ...body, ...BYTES, OP.br_if, 0, OP.end, OP.const, 1];
}

function buildModule(): WebAssembly.Module {
  const copies = VECTORS.flatMap((at) => [...BYTES, ...load("D", at), ...STORE, ...place("SNAPSHOT", at)]);
  const differences = VECTORS.flatMap((at) => [...load("D", at), ...load("SNAPSHOT", at), ...XOR, ...at ? OR : []]);
  const bodies = { copy: copies, compare: [OP.const, 0, ...differences, ...ANY_TRUE, OP.br_if, 1, OP.drop] };
  const definitions = Object.entries(bodies)
    .map(([name, body]) => ({ name, parameters: 1, hasResult: true, locals: [], code: loopOf(body) }));
  return moduleOf([], definitions);
}

let module: WebAssembly.Module | undefined;

export function buildComparer({ memory }: Arena): Comparer {
  const core = { memory, table: new WebAssembly.Table({ element: "anyfunc", initial: 0 }) };
  const { exports } = new WebAssembly.Instance(module ??= buildModule(), { core });
  const { copy, compare } = exports as Record<string, (bytes: number) => number>;
  const whole = (bytes: number): number => bytes + TURN_BYTES - 1 & -TURN_BYTES;
  return { copy: (bytes) => copy(whole(bytes)), isEqual: (bytes) => compare(whole(bytes)) === 1 };
}
