import { buildArena, CELL, PLAIN_READ, PLAIN_WRITE, TIME } from "./arena.ts";
import { FLAG_NAMES, PACK_SREG, UNPACK_SREG } from "./instruction_set.ts";

export const SPL = 0x5d;
export const SPH = 0x5e;
export const SREG = 0x5f;

/** Makes JavaScript use the flags in `cells`, in place of local variables. */
export function flagsInCells(code: string): string {
  return code.replace(FLAG_NAMES, (name) => `cells[${CELL[name as keyof typeof CELL]}]`);
}

const packSreg = new Function("cells", `return ${flagsInCells(PACK_SREG)}`) as (cells: Int32Array) => number;
const unpackSreg = new Function("cells", "x", flagsInCells(UNPACK_SREG)) as (cells: Int32Array, value: number) => void;

/**
 * The processor's state, all of which lives in the arena. The flags are held as instruction_set.ts describes.
 *
 * Code counts the cell `left` down to the time `limit`, instead of the cycle up, so that it needs only small integers.
 * At the limit it looks for interrupts. At the time `end`, which is never earlier, it returns to the main loop.
 *
 * This and the other classes that count time have no parameter properties. With one, Deno moves every initialiser into
 * the constructor, so each field starts as `undefined`, and then every large number stored in it is allocated.
 */
export class Cpu {
  readonly ramStart: number;
  readonly ramEnd: number;
  readonly arena = buildArena();
  /** The data space: the 32 registers, the I/O registers, then RAM. */
  readonly data: Uint8Array;
  /** The part of `cycle` that passed in idle sleep. */
  idleCycles = 0;
  readonly #cells = this.arena.cells;
  readonly #times = this.arena.times;

  constructor(ramStart: number, ramEnd: number) {
    this.ramStart = ramStart;
    this.ramEnd = ramEnd;
    this.data = this.arena.D.subarray(0, ramEnd + 1);
    this.arena.PLAIN.fill(PLAIN_READ | PLAIN_WRITE, 32, ramEnd + 1).fill(0, SPL, SREG + 1);
    this.#times[TIME.holdCycle] = -1;
    this.#times[TIME.nextBeat] = Infinity;
    this.sreg = 0;
  }

  /** In words. */
  get pc(): number {
    return this.#cells[CELL.pc];
  }

  set pc(value: number) {
    this.#cells[CELL.pc] = value;
  }

  get sp(): number {
    return this.#cells[CELL.sp];
  }

  set sp(value: number) {
    this.#cells[CELL.sp] = value;
  }

  get I(): number {
    return this.#cells[CELL.I];
  }

  set I(value: number) {
    this.#cells[CELL.I] = value;
  }

  get sreg(): number {
    return packSreg(this.#cells);
  }

  set sreg(value: number) {
    unpackSreg(this.#cells, value);
  }

  /** Whether any interrupt is requested, whatever I is. */
  get pending(): boolean {
    return this.#cells[CELL.pending] !== 0;
  }

  set pending(isPending: boolean) {
    if (isPending && !this.pending) this.pauseWithin(0);
    this.#cells[CELL.pending] = isPending ? 1 : 0;
  }

  /** No interrupt is taken at this cycle, which is the end of the last instruction that set I. */
  get holdCycle(): number {
    return this.#times[TIME.holdCycle];
  }

  /** When a metronome next raises its flag. */
  get nextBeat(): number {
    return this.#times[TIME.nextBeat];
  }

  /** Instructions may start for so many more cycles. */
  get left(): number {
    return this.#cells[CELL.left];
  }

  /** Cycles of the I/O clock so far. During an instruction, those before it. */
  get cycle(): number {
    return this.#times[TIME.limit] - this.#cells[CELL.left];
  }

  get awakeCycles(): number {
    return this.cycle - this.idleCycles;
  }

  /** Lets instructions start for the next `cycles`. */
  allow(cycles: number): void {
    this.#times[TIME.end] = this.#times[TIME.limit] = this.cycle + cycles;
    this.#cells[CELL.left] = cycles;
  }

  /** Brings the limit forward to at most `cycles` from now. With 0, it comes after the current instruction. */
  pauseWithin(cycles: number): void {
    if (cycles >= this.left) return;
    const left = Math.max(0, cycles);
    this.#times[TIME.limit] += left - this.left;
    this.#cells[CELL.left] = left;
  }

  /** Brings the end forward as well. */
  stopWithin(cycles: number): void {
    const end = this.cycle + cycles;
    if (end >= this.#times[TIME.end]) return;
    this.#times[TIME.end] = end;
    this.pauseWithin(cycles);
  }

  /** Passes cycles in which no instruction runs. */
  stall(cycles: number): void {
    this.#times[TIME.limit] += cycles;
    this.pauseWithin(this.left - cycles);
  }

  /** Called by an instruction of `cycles` that sets I. */
  holdInterrupts(cycles: number): void {
    this.#times[TIME.holdCycle] = this.cycle + cycles;
    if (this.pending) this.pauseWithin(0);
  }
}
