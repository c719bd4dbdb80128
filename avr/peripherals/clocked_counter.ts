import type { Ramp } from "../core/mod.ts";
import type { Context } from "./context.ts";
import { type Counter, NEVER } from "./counter.ts";
import type { Metronomes } from "./metronomes.ts";
import { Prescaler } from "./prescaler.ts";
import type { TimerFlag } from "./timer_flag.ts";

/** A timer that has been left alone for so many interrupts is likely to stay so. */
const STEADY_INTERRUPTS = 3;
/** A ramp's cycles must fit in 31 bits. */
const LONGEST_RAMP_CYCLES = 2 ** 30;

/** A counter on its clock. It is brought up to date only when something looks at it, or could notice what it does. */
export class ClockedCounter {
  readonly counter: Counter;
  readonly prescaler: Prescaler;
  /** Gives the count without a call, and tells a loop that waits for it how long that will take. */
  ramp?: Ramp;
  /** Whether one of its interrupts was taken since it last ticked. */
  hasJustInterrupted = false;
  readonly #flags: readonly TimerFlag[];
  /** How many more ticks the counter can be given by addition alone. */
  #quiet = 0;
  /** The interrupts that were taken since the last change. */
  #steadyInterrupts = 0;
  readonly #metronomes: Metronomes;

  constructor(context: Context, counter: Counter, flags: readonly TimerFlag[]) {
    this.counter = counter;
    this.#flags = flags;
    this.#metronomes = context.interrupts.metronomes;
    this.prescaler = new Prescaler(context, () => {
      this.catchUp();
      this.#setAlarm();
    });
    for (const flag of flags) {
      flag.interrupt.whenTaken(() => this.#acknowledge(flag));
      flag.interrupt.onFollowed = () => this.change(() => {});
    }
  }

  catchUp(): void {
    this.#metronomes.fireDue();
    const ticks = this.prescaler.take();
    if (ticks === 0) return;
    const { counter } = this;
    const quiet = this.#quiet;
    this.hasJustInterrupted = false;
    if (ticks <= quiet) {
      counter.add(ticks);
      this.#quiet -= ticks;
      return;
    }
    if (counter.isUnnoticedPwm) {
      counter.leap(ticks);
      this.#quiet = 0;
      if (this.ramp !== undefined) this.#foresee();
      return;
    }
    counter.add(quiet);
    counter.tick();
    if (ticks > quiet + 1) counter.advance(ticks - quiet - 1);
    this.#foresee();
  }

  /** To be called after any change, before which the counter must have caught up. */
  schedule(): void {
    const flags = this.#flags;
    for (let index = 0; index < flags.length; index++) {
      flags[index].interrupt.stopRepeating();
      flags[index].isAwaited ||= !flags[index].interrupt.isFlagged;
    }
    this.#steadyInterrupts = 0;
    this.#foresee();
    this.#setAlarm();
  }

  change(change: () => void): void {
    this.catchUp();
    change();
    this.schedule();
  }

  #acknowledge(flag: TimerFlag): void {
    const { isAwaited } = flag;
    if (!isAwaited) this.catchUp();
    flag.interrupt.flag(false);
    this.hasJustInterrupted = true;
    if (!isAwaited) this.schedule();
    else if (++this.#steadyInterrupts >= STEADY_INTERRUPTS) this.#repeat(flag);
  }

  /** Leaves a flag to a metronome, if one can raise it. */
  #repeat(flag: TimerFlag): void {
    const { counter, prescaler } = this;
    const { source, period } = prescaler;
    if (source !== "io" || !Number.isInteger(period) || flag.listener || !flag.interrupt.canRepeat) return;
    this.catchUp();
    const ticks = counter.ticksToRepeating(flag);
    if (ticks === NEVER) return;
    flag.repeat(prescaler.lastTick + (ticks + 1) * period, counter.periodTicks * period);
    this.#foresee();
    this.#setAlarm();
  }

  /** Works out how far the count goes on by addition alone. */
  #foresee(): void {
    const { counter, ramp, prescaler } = this;
    const { period } = prescaler;
    this.#quiet = counter.quietTicks();
    if (ramp === undefined) return;
    const shift = 31 - Math.clz32(period);
    const isRamp = prescaler.source === "io" && counter.direction > 0 && period === 1 << shift;
    const cycles = counter.runsRound ? LONGEST_RAMP_CYCLES : (this.#quiet + 1) * period;
    if (isRamp) ramp.set(prescaler.lastTick, cycles, counter.count, shift);
    else ramp.set(0, 0, 0, 0);
  }

  #setAlarm(): void {
    const ticks = this.counter.unnoticedTicks();
    this.prescaler.wakeAfter(ticks === NEVER ? Infinity : ticks + 1);
  }
}
