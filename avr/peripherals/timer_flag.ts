import type { FlagInterrupt } from "./interrupt.ts";

/** One of a timer's flags, and whether the timer must wake for the event that sets it. */
export class TimerFlag {
  readonly interrupt: FlagInterrupt;
  /**
   * It stays true until the event finds the flag still set. So a handler that keeps up costs no new alarm as it clears
   * the flag, and a flag that nobody clears costs two alarms in all.
   */
  isAwaited = true;
  /** Told of every event, whether the flag was set or not. */
  listener?: () => void;

  constructor(interrupt: FlagInterrupt) {
    this.interrupt = interrupt;
  }

  raise(): void {
    if (this.interrupt.isRepeating) return;
    const wasSet = this.interrupt.isFlagged;
    this.isAwaited = !wasSet || this.listener !== undefined;
    if (!wasSet) this.interrupt.flag(true);
    this.listener?.();
  }

  /** Leaves it to a metronome, and no longer raises it. */
  repeat(firstCycle: number, periodCycles: number): void {
    this.interrupt.repeat(firstCycle, periodCycles);
    this.isAwaited = false;
  }

  reset(): void {
    this.isAwaited = true;
    this.listener = undefined;
    this.interrupt.flag(false);
  }
}
