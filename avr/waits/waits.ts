// Skips loops that only wait, such as one on a flag, a pin or `millis()`.
//
// If a turn touches no peripheral and ends in the state that it began in, then every turn is the same until an event
// changes something. Those turns can be counted instead of run.

import { CELL, type Core, type Cpu } from "../core/mod.ts";
import { DelayLoop } from "./delay_loop.ts";
import { Snapshot } from "./snapshot.ts";

/** The cycles between two searches for a loop. They double for as long as nothing is skipped. */
const SHORTEST_REST = 2 ** 11;
const LONGEST_REST = 2 ** 22;
/** Code that no event stops is stopped for a search, but not sooner than this. */
const SHORTEST_SLICE = 2 ** 15;
/** A search ends at the first jump back, or after so many cycles. */
const SEARCH_CYCLES = 256;
/** A loop's head is watched until it has been reached this often without a skip. */
const MOST_MISSES = 24;
/** A shorter skip does not pay for the watching. */
const WORTHWHILE_CYCLES = 256;

/** What the time around the CPU allows. */
export interface Horizon {
  /** Until the next alarm, or the end of what was asked for. */
  cyclesToEvent(): number;
  cyclesPerMicro(): number;
}

export class Waits {
  skippedCycles = 0;
  /** When the next search begins. */
  #searchCycle = SHORTEST_REST;
  readonly #core: Core;
  readonly #cpu: Cpu;
  readonly #cells: Int32Array;
  readonly #horizon: Horizon;
  /** By PC: the misses that it has left. */
  readonly #watched: Uint8Array;
  /** By the PC of their heads. */
  readonly #delays = new Map<number, DelayLoop | undefined>();
  /** That of the snapshot's head. */
  #delay?: DelayLoop;
  readonly #snapshot: Snapshot;
  #rest = SHORTEST_REST;
  #searchEnd = 0;
  /** The count of events when it last looked. */
  #events = 0;
  /** When the wait that was last skipped ends. There is nothing to find in its last turns. */
  #awaitedCycle = 0;
  /** Where the snapshot was taken, or -1 if an event may have come since. */
  #head = -1;
  #arrivals = 0;
  readonly #then = { cycle: 0, hookCalls: 0 };
  #profileThen?: Float64Array;

  constructor(core: Core, horizon: Horizon) {
    this.#core = core;
    this.#cpu = core.cpu;
    this.#cells = core.cpu.arena.cells;
    this.#horizon = horizon;
    this.#watched = core.cpu.arena.WATCHED;

    this.#snapshot = new Snapshot(core.cpu);
  }

  /** Code is about to run, after whatever else has happened. */
  resume(): void {
    const { cycle } = this.#cpu;
    if (cycle >= this.#searchCycle) {
      this.#searchEnd = cycle + SEARCH_CYCLES;
      this.#searchCycle = cycle + (this.#rest = Math.min(LONGEST_REST, 2 * this.#rest));
    }
    const isSearching = cycle < this.#searchEnd;
    this.#cells[CELL.isSearching] = isSearching ? 1 : 0;
    this.#cpu.stopWithin(isSearching ? this.#searchEnd - cycle : Math.max(SHORTEST_SLICE, this.#searchCycle - cycle));
  }

  /** The CPU has jumped back to a watched PC, or to any during a search, in which no translated code runs. */
  onLoop(): void {
    const { pc, cycle } = this.#cpu;
    const cells = this.#cells;
    if (cells[CELL.events] !== this.#events) {
      this.#events = cells[CELL.events];
      this.#head = -1;
      this.#awaitedCycle = 0;
    }
    if (cells[CELL.isSearching]) {
      cells[CELL.isSearching] = this.#searchEnd = 0;
      this.#watched[pc] = MOST_MISSES;
      this.#delays.set(pc, DelayLoop.at(this.#core, pc));
    }
    if (this.#watched[pc] === 0 || cycle < this.#awaitedCycle) return;
    this.#watched[pc]--;
    if (pc !== this.#head) this.#arrivals = 0;
    else if (this.#skip()) return;
    // A turn may pass its head several times, so ever more arrivals are compared with one snapshot.
    if (++this.#arrivals <= 4 || (this.#arrivals & this.#arrivals - 1) === 0) this.#begin();
  }

  #begin(): void {
    const { cpu, bus, profile } = this.#core;
    const then = this.#then;
    this.#head = cpu.pc;
    const delay = this.#delay = this.#delays.get(cpu.pc);
    delay?.beginTurn();
    this.#snapshot.take(!delay?.pureCycles);
    then.cycle = cpu.cycle;
    then.hookCalls = bus.hookCalls;

    this.#profileThen = profile?.cycles();
  }

  /** Returns whether the loop has only waited since the snapshot. */
  #skip(): boolean {
    const { cpu, bus, profile } = this.#core;
    const hookCalls = bus.hookCalls - this.#then.hookCalls | 0;
    const turnCycles = cpu.cycle - this.#then.cycle;
    const delay = hookCalls === 1 ? this.#delay : undefined;
    const most = delay?.cyclesToDeadline(this.#horizon.cyclesPerMicro()) ?? (hookCalls === 0 ? Infinity : 0);
    if (most <= 0 || !this.#snapshot.isUnchanged(delay !== undefined)) return false;
    if (!this.#snapshot.hasRam && turnCycles !== delay?.pureCycles) {
      this.#delay!.pureCycles = 0;
      return false;
    }
    if (delay?.storesNothing) delay.pureCycles = turnCycles;
    const toEvent = this.#horizon.cyclesToEvent();
    this.#awaitedCycle = cpu.cycle + Math.min(most, toEvent);
    // One whole turn is left to run. It restarts the watchdog, and fills the scratch registers, as the last one would.
    const turns = Math.max(0, Math.floor(Math.min(most, toEvent - turnCycles - 1) / turnCycles));
    profile?.repeat(this.#profileThen!, turns);
    cpu.stall(turns * turnCycles);
    this.skippedCycles += turns * turnCycles;
    this.#head = -1;
    if (turns * turnCycles < WORTHWHILE_CYCLES) return true;
    this.#watched[cpu.pc] = MOST_MISSES;
    this.#searchCycle = this.#awaitedCycle + (this.#rest = SHORTEST_REST);
    return true;
  }
}
