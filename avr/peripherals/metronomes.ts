import { type Arena, CELL, type Cpu, TIME } from "../core/mod.ts";

/**
 * Flags that are raised at a steady rate, as most timers' are. The kernel raises them, and clears them as their
 * interrupts are taken, so the timer has nothing to do until the firmware looks at it.
 */
export class Metronomes {
  /** Raises the flags that are due. There can be no metronome until the kernel has given this. */
  beat?: () => void;
  readonly #cpu: Cpu;
  readonly #arena: Arena;

  constructor(cpu: Cpu) {
    this.#cpu = cpu;
    this.#arena = cpu.arena;
  }

  fireDue(): void {
    if (this.#cpu.cycle >= this.#cpu.nextBeat) this.beat!();
  }

  start(vector: number, firstCycle: number, periodCycles: number): void {
    const { cells, times, BEATING, BEAT, PERIOD } = this.#arena;
    BEATING[cells[CELL.beatCount]++] = vector;
    BEAT[vector] = firstCycle;
    PERIOD[vector] = periodCycles;
    times[TIME.nextBeat] = Math.min(times[TIME.nextBeat], firstCycle);
  }

  /** The beat that it would have given next may still make the kernel look. */
  stop(vector: number): void {
    const { cells, BEATING } = this.#arena;
    this.fireDue();
    BEATING[BEATING.indexOf(vector)] = BEATING[--cells[CELL.beatCount]];
  }
}
