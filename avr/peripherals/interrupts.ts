import type { InterruptSpec } from "../chips/mod.ts";
import { type Bus, CELL, type Cpu } from "../core/mod.ts";
import { FlagInterrupt, Interrupt, TAKING } from "./interrupt.ts";
import { Metronomes } from "./metronomes.ts";

/** Interrupts form a chain while one instruction runs between them. It may be a SLEEP, which then ends at once. */
export const CHAIN_GAP_CYCLES = 6;

/** Knows which vectors are requested. The lowest goes first. */
export class Interrupts {
  /** Told of each vector of a chain as it is taken, while the PC is still the interrupted one. */
  onChained?: (vector: number, isFirst: boolean) => void;
  readonly metronomes: Metronomes;
  /** By vector. */
  readonly takings: Uint8Array;
  readonly #lines: Interrupt[] = [];
  /** By address: those that have a bit in that register. */
  readonly #followers: FlagInterrupt[][] = [];
  /** A bit for each of vectors 0 to 31, and of 32 to 63. */
  readonly #requests: Int32Array;
  readonly #cells: Int32Array;
  readonly #cpu: Cpu;
  readonly #bus: Bus;

  constructor(cpu: Cpu, bus: Bus) {
    this.metronomes = new Metronomes(cpu);
    ({ TAKING: this.takings, REQUESTS: this.#requests, cells: this.#cells } = cpu.arena);
    this.#cpu = cpu;
    this.#bus = bus;
  }

  /** Where the vectors start, in words. */
  get base(): number {
    return this.#cells[CELL.vectorBase];
  }

  set base(pc: number) {
    this.#cells[CELL.vectorBase] = pc;
  }

  /** Whether the last interrupt was part of a chain. */
  get isChaining(): boolean {
    return this.#cells[CELL.chain] !== 0;
  }

  /** A line that its owner drives. */
  line(vector: number): Interrupt {
    return this.#lines[vector] = new Interrupt(this, vector);
  }

  /** A flag that only its peripheral changes. */
  status(spec: InterruptSpec): FlagInterrupt {
    const { vector, flag, enable } = spec;
    const { arena } = this.#cpu;
    arena.FLAG_ADDRESS[vector] = flag.address;
    arena.FLAG_MASK[vector] = flag.mask;
    arena.ENABLE_ADDRESS[vector] = enable.address;
    arena.ENABLE_MASK[vector] = enable.mask;
    this.#bus.protect(flag.address, flag.mask);
    const interrupt = this.#lines[vector] = new FlagInterrupt(this, this.#bus, spec);
    for (const address of new Set([flag.address, enable.address])) this.#followersOf(address).push(interrupt);
    return interrupt;
  }

  /** A flag that stays set until the vector is taken or a one is written to it. */
  latch(spec: InterruptSpec): FlagInterrupt {
    const interrupt = this.status(spec);
    this.#bus.clearOnOne(spec.flag);
    interrupt.taking = TAKING.clearsFlag;
    return interrupt;
  }

  lineOf(vector: number): Interrupt {
    return this.#lines[vector];
  }

  request(vector: number, isRequested: boolean): void {
    const requests = this.#requests;
    const mask = 1 << (vector & 31);
    if (isRequested) requests[vector >> 5] |= mask;
    else requests[vector >> 5] &= ~mask;
    this.#cpu.pending = (requests[0] | requests[1]) !== 0;
  }

  /** Whether any vector but these is requested. */
  hasOtherThan(vectors: readonly number[]): boolean {
    let low = this.#requests[0], high = this.#requests[1];
    for (const vector of vectors) {
      if (vector < 32) low &= ~(1 << vector);
      else high &= ~(1 << vector - 32);
    }
    return (low | high) !== 0;
  }

  /** Acknowledges the first request, and returns its vector. */
  take(): number {
    const requests = this.#requests;
    const vector = requests[0] !== 0 ? lowestBit(requests[0]) : 32 + lowestBit(requests[1]);
    const line = this.#lines[vector];
    if (this.#cpu.cycle - this.#cpu.holdCycle > CHAIN_GAP_CYCLES) this.#cells[CELL.chain] = 0;
    else this.chain(vector);
    if (line.taking === TAKING.callsOwner) line.onTaken!();
    else if (line.taking === TAKING.clearsFlag) (line as FlagInterrupt).flag(false);
    return vector;
  }

  /** A vector is taken right after the last interrupt has returned. */
  chain(vector: number): void {
    this.onChained?.(vector, !this.isChaining);
    this.#cells[CELL.chain] = 1;
  }

  reset(): void {
    this.#requests.fill(0);
    this.base = 0;
    this.#cpu.pending = false;
  }

  /** They share one hook, since a call costs more than an update. */
  #followersOf(address: number): FlagInterrupt[] {
    if (this.#followers[address]) return this.#followers[address];
    const followers: FlagInterrupt[] = this.#followers[address] = [];
    this.#bus.onWrite(address, () => {
      for (let index = 0; index < followers.length; index++) followers[index].update();
    });
    return followers;
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
