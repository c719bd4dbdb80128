import type { Chip } from "../chips/mod.ts";
import { ILLEGAL, type Operation, OPERATIONS } from "./instruction_set.ts";

/** A decoded instruction. Code addresses count words. */
export interface Instruction {
  readonly operation: Operation;
  /** The operation's index in `OPERATIONS`, or -1. */
  readonly kind: number;
  readonly pc: number;
  readonly d: number;
  readonly r: number;
  readonly K: number;
  readonly B: number;
  /** The data address if it is a constant, or -1. */
  readonly address: number;
  readonly next: number;
  /** Where it goes when it jumps, calls, branches or skips, if that is a constant. */
  readonly target: number;
  readonly cycles: number;
  /** Its cycles when it goes to `target`. */
  readonly takenCycles: number;
  /** Whether its jump goes back, as the one that ends a loop does. */
  readonly closesLoop: boolean;
}

/** The bits of an encoding that have one of some symbols. */
function maskOf(encoding: string, symbols: RegExp): number {
  return parseInt(encoding.replaceAll(" ", "").replace(symbols, "*").replace(/[^*]/g, "0").replaceAll("*", "1"), 2);
}

interface Encoding {
  kind: number;
  mask: number;
  value: number;
  /** The bits of each field, once they are needed. */
  fields?: number[];
}

const FIELDS = [/d/g, /r/g, /K/g, /B/g];
const ILLEGAL_ENCODING: Encoding = { kind: -1, mask: 0, value: 0, fields: [0, 0, 0, 0] };
const ENCODINGS = OPERATIONS.map(({ encoding }, kind): Encoding => (
  { kind, mask: maskOf(encoding, /[01]/g), value: maskOf(encoding, /1/g), fields: undefined }
));
/** By an opcode's high byte: those that it may have. */
const CANDIDATES: Encoding[][] = [];

/** Gathers the bits of a mask. */
function field(opcode: number, mask: number): number {
  let value = 0;
  for (let rest = mask, place = 1; rest !== 0; rest &= rest - 1, place <<= 1) if (opcode & rest & -rest) value |= place;
  return value;
}

function register(value: number, { registers }: Operation): number {
  if (registers === "upper") return 16 + value;
  if (registers === "pairs") return 2 * value;
  return registers === "upper pairs" ? 24 + 2 * value : value;
}

/** Flash, decoded on demand, since only running it tells code from data. */
export class Program {
  readonly flash: Uint8Array;
  readonly words: number;
  /** Counts changes to flash. */
  version = 0;
  /** While set, LPM loads from this in place of flash, as it does for the fuses. Setting it must stop the code. */
  row?: (address: number) => number;
  readonly #decoded: (Instruction | undefined)[];

  constructor(readonly chip: Chip, contents: Uint8Array) {
    this.flash = contents.slice();
    this.words = chip.flashBytes / 2;
    this.#decoded = new Array(this.words).fill(undefined);
  }

  at(pc: number): Instruction {
    return this.#decoded[pc] ??= this.#decode(pc);
  }

  word(pc: number): number {
    const at = 2 * (pc & this.words - 1);
    return this.flash[at] | this.flash[at + 1] << 8;
  }

  /** What LPM loads. */
  load(address: number): number {
    return this.row ? this.row(address) : this.flash[address];
  }

  /** Changes flash from a byte address on. */
  write(address: number, bytes: Uint8Array): void {
    this.flash.set(bytes, address);
    // The word before may be a two-word instruction, or a skip over one.
    for (let pc = (address >> 1) - 1; 2 * pc < address + bytes.length; pc++) {
      this.#decoded[pc & this.words - 1] = undefined;
    }
    this.version++;
  }

  #encodingAt(pc: number): Encoding {
    const opcode = this.word(pc);
    const candidates = CANDIDATES[opcode >> 8] ??= ENCODINGS.filter(({ mask, value }) =>
      (opcode & mask ^ value) < 0x100
    );
    const encoding = candidates.find(({ mask, value }) => (opcode & mask) === value);
    const needs = encoding && OPERATIONS[encoding.kind].needs;
    return encoding && (!needs || this.chip.features.includes(needs)) ? encoding : ILLEGAL_ENCODING;
  }

  #decode(pc: number): Instruction {
    const encoding = this.#encodingAt(pc);
    const { kind } = encoding;
    const operation = kind < 0 ? ILLEGAL : OPERATIONS[kind];
    const { flow, long, address } = operation;
    const { 0: d, 1: r, 2: bitsOfK, 3: B } = encoding.fields ??= FIELDS.map((letter) =>
      maskOf(operation.encoding, letter)
    );
    const opcode = this.word(pc);
    const K = long ? field(opcode, bitsOfK) << 16 | this.word(pc + 1) : field(opcode, bitsOfK);
    const spareBits = Math.clz32(field(0xffff, bitsOfK));
    const next = pc + (long ? 2 : 1);
    const cycles = operation.cycles + (flow === "call" || flow === "return" ? this.chip.pcBytes - 2 : 0);
    const skipped = flow !== "skip" ? 0 : OPERATIONS[this.#encodingAt(next).kind]?.long ? 2 : 1;
    const offset = operation.target === "relative" ? K << spareBits >> spareBits : skipped;
    const target = (operation.target === "absolute" ? K : next + offset) & this.words - 1;
    return {
      operation,
      kind,
      pc,
      d: register(field(opcode, d), operation),
      r: register(field(opcode, r), operation),
      K,
      B: field(opcode, B),
      address: typeof address === "number" ? address + K : -1,
      next: next & this.words - 1,
      target,
      cycles,
      takenCycles: cycles + (flow === "branch" ? 1 : skipped),
      closesLoop: target <= pc && flow !== "call" && typeof operation.target === "string",
    };
  }
}
