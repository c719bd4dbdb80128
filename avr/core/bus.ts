import { type Arena, CELL, PLAIN_READ, PLAIN_WRITE, TIME } from "./arena.ts";
import type { Cpu } from "./cpu.ts";
import type { Bit } from "../chips/mod.ts";

/** Told of a write: the bits written as ones, and what the register held before. */
export type WriteHook = (written: number, old: number) => void;

/** A bit of PRR that stops a module's clock. */
interface Gate {
  PRR: Bit;
  refuses?(address: number, value: number): boolean;
}

/**
 * For so many `cycles` from `start` on, Timer0 counts up from `value`, once in every 2 ** `shift` cycles, and goes from
 * 255 to 0. `micros()` polls it, so while this holds, generated code works the count out.
 */
export class Ramp {
  /** That of the count. */
  address = -1;
  readonly #cells: Int32Array;
  readonly #times: Float64Array;

  constructor({ cells, times }: Arena) {
    this.#cells = cells;
    this.#times = times;
  }

  get shift(): number {
    return this.#cells[CELL.rampShift];
  }

  set(start: number, cycles: number, value: number, shift: number): void {
    this.#times[TIME.rampStart] = start;
    this.#cells[CELL.rampCycles] = cycles;
    this.#cells[CELL.rampValue] = value;
    this.#cells[CELL.rampShift] = shift;
  }

  /** The cycles from one cycle until it has counted from `count` up to `goal`, or has ended. */
  cyclesUntil(cycle: number, count: number, goal: number): number {
    const { shift } = this;
    const age = cycle - this.#times[TIME.rampStart];
    const ticks = age >> shift;
    const countedSince = this.#cells[CELL.rampValue] + ticks - count & 0xff;
    const span = this.#cells[CELL.rampCycles];
    return age >= span ? 0 : Math.min(span, (ticks - countedSince + goal - count) * (1 << shift)) - age;
  }
}

/**
 * The I/O registers. Their values live in the data space, and peripherals attach behaviour to them.
 *
 * A register without a read hook may change only when it is written or when an alarm fires. That is what lets a loop
 * that polls it be skipped.
 */
export class Bus {
  readonly readers: ((() => number) | undefined)[];
  readonly ramp: Ramp;
  readonly data: Uint8Array;
  readonly #cells: Int32Array;
  readonly #plain: Uint8Array;
  readonly #before: ((() => void) | undefined)[];
  readonly #after: (WriteHook | undefined)[];
  readonly #gates: (Gate | undefined)[];
  readonly #peeks = new Map<number, () => number>();
  readonly #writable: Uint8Array;
  readonly #clearable: Uint8Array;

  constructor({ data, ramStart, arena }: Cpu) {
    this.data = data;
    this.ramp = new Ramp(arena);
    this.#cells = arena.cells;
    this.#plain = arena.PLAIN;
    this.readers = new Array(ramStart).fill(undefined);
    this.#before = new Array(ramStart).fill(undefined);
    this.#after = new Array(ramStart).fill(undefined);
    this.#gates = new Array(ramStart).fill(undefined);
    this.#writable = new Uint8Array(ramStart).fill(0xff);
    this.#clearable = new Uint8Array(ramStart);
  }

  /** Counts the accesses that did more than move a byte, in 32 bits. */
  get hookCalls(): number {
    return this.#cells[CELL.hookCalls];
  }

  /** The address of the last of those, or -1 if it was no read. */
  get lastHooked(): number {
    return this.#cells[CELL.lastHooked];
  }

  /** What the last read hook gave. */
  get lastRead(): number {
    return this.#cells[CELL.lastRead];
  }

  /** Something has had an effect that the data space may not show. */
  countHook(readAddress = -1): void {
    this.#cells[CELL.hookCalls]++;
    this.#cells[CELL.lastHooked] = readAddress;
  }

  isSet({ address, mask }: Bit): boolean {
    return (this.data[address] & mask) !== 0;
  }

  /** Changes bits from the hardware's side. */
  set({ address, mask }: Bit, on: boolean): void {
    this.data[address] = on ? this.data[address] | mask : this.data[address] & ~mask;
  }

  /** Writes do not change these bits, though hooks see them. */
  protect(address: number, mask = 0xff): void {
    this.#writable[address] &= ~mask;
    this.#plain[address] &= ~PLAIN_WRITE;
  }

  /** Writing a one clears these bits. */
  clearOnOne({ address, mask }: Bit): void {
    this.protect(address, mask);
    this.#clearable[address] |= mask;
  }

  /** Writes to these registers are lost while the bit of PRR is set, unless `refuses` then returns false. */
  gate(addresses: readonly number[], PRR: Bit, refuses?: Gate["refuses"]): void {
    for (const address of addresses) {
      this.#gates[address] = { PRR, refuses };
      this.#plain[address] &= ~PLAIN_WRITE;
    }
  }

  /** `peek` gives the value without the side effects of reading it. Default: the stored value. */
  onRead(address: number, reader: () => number, peek?: () => number): void {
    this.readers[address] = reader;
    this.#plain[address] &= ~PLAIN_READ;
    if (peek) this.#peeks.set(address, peek);
  }

  /** Calls `hook` before the first read or peek. From then on the register is one without a read hook. */
  onFirstRead(address: number, hook: () => void): void {
    const earlier = this.readers[address];
    const read = () => {
      if (this.readers[address] === undefined) return this.data[address];
      earlier?.();
      this.readers[address] = undefined;
      this.#plain[address] |= PLAIN_READ;
      this.#peeks.delete(address);
      hook();
      return this.data[address];
    };
    this.onRead(address, read, read);
  }

  /** While a read hook would only give the stored value, generated code may leave it out. */
  bypassRead(address: number, isBypassed: boolean): void {
    this.#plain[address] = isBypassed ? this.#plain[address] | PLAIN_READ : this.#plain[address] & ~PLAIN_READ;
  }

  beforeWrite(address: number, hook: () => void): void {
    const earlier = this.#before[address];
    this.#plain[address] &= ~PLAIN_WRITE;
    this.#before[address] = earlier === undefined ? hook : () => (earlier(), hook());
  }

  onWrite(address: number, hook: WriteHook): void {
    const earlier = this.#after[address];
    this.#plain[address] &= ~PLAIN_WRITE;
    this.#after[address] = earlier === undefined ? hook : (written, old) => (earlier(written, old), hook(written, old));
  }

  read(address: number): number {
    const reader = this.readers[address];
    if (reader === undefined) return this.data[address];
    this.countHook(address);
    return this.#cells[CELL.lastRead] = reader();
  }

  peek(address: number): number {
    return this.#peeks.get(address)?.() ?? this.data[address];
  }

  /** Writes the bits of `mask`. */
  write(address: number, value: number, mask: number): void {
    if ((this.#plain[address] & PLAIN_WRITE) === 0) this.countHook();
    const gate = this.#gates[address];
    if (gate !== undefined && this.isSet(gate.PRR) && gate.refuses?.(address, value) !== false) return;
    this.#before[address]?.();
    const old = this.data[address];
    const written = value & mask;
    const stored = this.#writable[address] & mask;
    this.data[address] = (old & ~stored | written & stored) & ~(written & this.#clearable[address]);
    this.#after[address]?.(written, old);
  }
}
